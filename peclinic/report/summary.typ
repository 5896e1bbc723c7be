// The treatment summary. It follows page.typ.
#let results(data, columns, size: 8.5pt, pad: 3.2pt) = {
  set text(size: size)
  set table.cell(breakable: false)
  table(
    columns: columns,
    inset: (x: 3.5pt, y: pad),
    align: (_, y) => if y == 0 { bottom } else { top },
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt + muted } else { 0.4pt + rule }),
    table.header(..data.columns.map(name => text(fill: muted, weight: 600, name))),
    ..data.rows.flatten().map(cell => if cell in ("above", "below") { text(fill: amber, weight: 700, cell) } else { cell }),
  )
}

#let section(part, level) = {
  block(sticky: part.figures.len() + part.tables.len() > 0, breakable: false, above: 1.3em)[
    #heading(level: level, part.title)
    #part.headline

    #if part.cautions.len() > 0 { cautions(part.cautions) }

    #if part.about != "" { small(part.about) }
  ]
  if part.figures.len() > 0 { block(breakable: level == 1, stacked(part.figures)) }
  for (title, data) in part.tables {
    block(breakable: data.rows.len() > 20, above: 1em, {
      block(sticky: true, below: 0.4em, text(weight: 600, size: 8.5pt, title))
      results(data, data.columns.map(_ => 1fr))
    })
  }
}

#let opening = [
  #masthead
  #doctors-box(if content.doctors_words.len() > 0 [
    #let is-long = content.doctors_words.join().len() > 500
    #text(size: if is-long { 9.5pt } else { 11pt }, content.doctors_words.join(linebreak()))

    #small[Impression #content.written_by]
  ])
  #signed
]

#let brief(((_, word, tone, since), lines)) = {
  [#text(size: 12pt, weight: 600, fill: tones.at(tone), word) #since]
  grid(
    columns: (auto, 1fr),
    gutter: 0.6em,
    ..lines.map(((title, word, tone, words)) => (
      text(fill: muted, title),
      [#if word != "" { text(weight: 600, fill: tones.at(tone), word + ".") } #words],
    )).flatten(),
  )
}

#let notes = if content.notes.len() > 0 [
  == Visit notes
  #grid(
    columns: (auto, 1fr),
    gutter: 0.7em,
    ..content.notes.map(((label, lines)) => (text(fill: muted, label), lines.join(linebreak()))).flatten(),
  )
]

#let treatment = content.treatment
#let evidence = if treatment != none [
  == Computed summary #small[by PE Clinic; it is not the doctor's conclusion]
  #brief(treatment.brief)

  #text(size: 8.5pt, treatment.record)

  #small[#treatment.caveat #treatment.standing.join(" ")]

  #if treatment.doubts.len() > 0 { cautions(treatment.doubts) }

  #picture(treatment.timeline, width: 100%)
]

#let band-figure = if treatment != none and treatment.band_figures.len() > 0 [
  #text(size: 8.5pt, weight: 600, treatment.pe_line)
  #stacked(treatment.band_figures)
  #small[
    Shaded: where 95% of healthy people's values fall, with their mean. Peak-to-peak PE is how far
    permutation entropy swings within 150 s; discharges that come and go raise it. The level is
    the median PE; continuous discharges lower it.
  ]
]

#let details = if treatment != none [
  = The computed answer in full
  #treatment.sentence

  #for (title, words) in treatment.sides [*#title.* #words #parbreak()]

  = Visits
  #if treatment.has_eeg { results(treatment.summary, (auto, 1fr, 1.3fr, 9%, 1fr)) } else {
    let three(cells) = cells.slice(0, 3)
    results((columns: three(treatment.summary.columns), rows: treatment.summary.rows.map(three)), (auto, 1fr, 1fr))
  }
  #notes

  #for (title, data) in treatment.history [
    = #title
    #results(data, data.columns.map(_ => 1fr))
  ]

  #if treatment.has_eeg [
    = Seizures in the EEG
    #results(treatment.seizures.visits, (auto, 1fr, 1fr, 1fr, 0.6fr, 1.5fr))
    #for (title, data) in treatment.seizures.confirmed [
      #text(weight: 600, size: 8.5pt, title)
      #results(data, (auto, auto, auto, auto, auto, 1fr, auto))
    ]
    #small(treatment.seizures.about)

    = Discharges
    #results(treatment.discharges.bursts, (auto, 1.3fr, auto, 1.2fr, 1.3fr, auto, 1.3fr, 1.9fr, auto, 1fr))
    #small(treatment.discharges.about)
    #results(treatment.discharges.spikes, (auto, 1.2fr, 1.2fr, 0.8fr, 1.2fr, 1.6fr, 1.1fr))
    #small(treatment.discharges.about_spikes)

    #for (title, (data, about)) in (("Background", treatment.background), ("Sleep and activation", treatment.states)) [
      = #title
      #results(data, (auto, ..data.columns.slice(1).map(_ => 1fr)))
      #small(about)
    ]

    #if treatment.pe.rows.len() > 0 [
      = PE against the healthy band
      #results(treatment.pe, (auto, ..(1fr,) * 8))
      #treatment.change
    ]

    #small[Band: #content.band. #content.software.]
  ] else { small[#content.software.] }
]

// A long history needs all of page one, and the band's figure then opens page two.
#let treatment-pages(opening) = context {
  let fits = zoom-for(opening, band-figure, []) != none
  one-page(opening, if fits { band-figure }, [])
  pagebreak(weak: true)
  one-page([], if not fits { band-figure }, details)
}

#let operations = content.anesthesia
#for (number, each) in operations.slice(0, content.leading_operations).enumerate() {
  let first = [
    #if number == 0 { opening }
    #heading(level: 2)[#each.title #small[computed by PE Clinic]]
    #text(size: 11pt, each.headline)

    #if each.cautions.len() > 0 { cautions(each.cautions) }

    #for (_, data) in each.tables { results(data, data.columns.map(_ => 1fr)) }
    #small(each.about)
  ]
  one-page(first, stacked(each.figures), if treatment == none and number == 0 { notes })
  pagebreak(weak: true)
}
#if treatment != none {
  treatment-pages(if content.leading_operations > 0 [#heading[Treatment] #evidence] else [#opening #evidence])
}

#pagebreak(weak: true)
#let appendix = content.appendix

#if "seizures" in appendix and appendix.seizures.recordings.len() > 0 [
  = Seizure candidates
  #small(appendix.seizures.about)
  #for each in appendix.seizures.recordings { section(each, 2) }
]

#if appendix.at("spikes", default: ()).len() > 0 [
  = Kept groups of spikes
  #grid(
    columns: (1fr,) * 3,
    gutter: 0.8em,
    ..appendix.spikes.map(((title, svg)) => block(breakable: false)[#small(title) #picture(svg, width: 100%)]),
  )
]

#for part in appendix.at("background", default: ()) {
  block(breakable: false, above: 1.3em)[
    #heading(part.title)
    #stack(dir: ltr, spacing: 2em, ..part.figures.map(svg => picture(svg, height: 48mm)))
    #small(part.settings)
    #picture(part.svg, width: 100%)
  ]
}

#if "trends" in appendix and appendix.trends.heat_maps.len() > 0 [
  = Trends
  #if appendix.trends.lines.len() > 0 {
    block(breakable: false)[
      #small[The channels with the largest peak-to-peak PE, over the healthy range of the level (the horizontal band).]
      #stacked(appendix.trends.lines)
    ]
  }
  #for (title, svgs) in appendix.trends.heat_maps {
    block(breakable: false, above: 1.2em, [#heading(level: 2, title) #stacked(svgs)])
  }
]

#if "scalp_maps" in appendix and appendix.scalp_maps.figures.len() > 0 {
  block(sticky: true, above: 1.3em)[
    = Scalp maps
    #small(appendix.scalp_maps.key)
  ]
  for svg in appendix.scalp_maps.figures {
    context block(picture(svg, width: measure(picture(svg)).width * 0.8))
  }
}

#if "values" in appendix {
  for (number, (label, data)) in appendix.values.tables.enumerate() {
    block(breakable: false, above: 1.3em)[
      #if number == 0 [= Values]
      #heading(level: 2, label)
      #results(data, (1fr, 1.15fr, 1.25fr, 0.9fr, 0.85fr, 1.25fr, 0.9fr, 0.9fr, 0.8fr, 0.8fr), size: 8pt, pad: 2.6pt)
    ]
  }
  if appendix.values.figures.len() > 0 { block(breakable: false, stacked(appendix.values.figures)) }
}

#for each in operations.slice(content.leading_operations) + content.more { section(each, 1) }

#if "method" in appendix [
  = Time set aside
  #results(appendix.method.set_aside, (auto, 11%, 11%, 2fr, 1fr, 1fr))

  #block(breakable: false, above: 1.3em)[
    = Method
    #grid(
      columns: (auto, 1fr),
      gutter: 0.7em,
      text(fill: muted)[Profile], appendix.method.profile,
      text(fill: muted)[Measures],
      [
        A visit's peak-to-peak PE is the median, over blocks, of the highest less the lowest PE in a
        block. "Whole record" is the same over the whole visit; it grows with length and has no band.
        After Mateos, Diaz and Lamberti, Entropy 2014.
      ],
      text(fill: muted)[Software], [#content.software\; #appendix.method.libraries],
    )
  ]
]

#pinned-pages
