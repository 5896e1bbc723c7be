// The summary's layout. Everything from users arrives in `content` as strings, which Typst
// prints as they are.
#let content = json(bytes(sys.inputs.content))
#let (ink, muted, rule, accent, amber) = ("#1d2733", "#5b6775", "#d5dae0", "#0b5394", "#c2500a").map(rgb)

#set document(title: "EEG permutation entropy summary", author: "PE Clinic")
#set text(font: "Source Sans Pro", size: 9.5pt, fill: ink, lang: "en")
#set par(leading: 0.5em, spacing: 0.8em)
// A very long word would otherwise run off the page.
#show regex("[^\s\u{200b}]{36,}"): word => word.text.clusters().join(sym.zws)
#show regex("\\d–\\d"): box
#show heading: set block(above: 1.3em, below: 0.7em)
#show heading.where(level: 1): set text(size: 12.5pt, weight: 600, fill: accent)
#show heading.where(level: 2): set text(size: 10pt, weight: 600)

#let small(body) = text(size: 8pt, fill: muted, body)
#let cautions(lines) = text(size: 8.5pt, fill: rgb("#8a3906"), list(..lines))
#let who = (content.name, ..content.details).map(part => box(part)).join[ #h(0.2em)·#h(0.2em) ]

#set page(
  paper: content.paper,
  margin: (x: 16mm, top: 21mm, bottom: 18mm),
  header: grid(
    columns: (1fr, auto),
    column-gutter: 1em,
    align: bottom,
    small(who),
    if content.simulated { text(size: 8.5pt, weight: 700, fill: amber)[SIMULATED DATA, NOT A PATIENT] },
  ),
  footer: context grid(
    columns: (1fr, auto),
    column-gutter: 1em,
    small(content.device),
    small[Page #counter(page).display() of #counter(page).final().first()],
  ),
)

// A figure is SVG, or its number among `svgs`.
#let svgs = json(bytes(sys.inputs.svgs))
#let picture(svg, ..options) = image(bytes(if type(svg) == int { svgs.at(svg) } else { svg }), format: "svg", ..options)
#let stacked(svgs) = stack(..svgs.map(svg => picture(svg, width: 100%)))

#let results(data, columns, size: 8.5pt, pad: 3.2pt) = {
  set text(size: size)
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
  #text(size: 17pt, weight: 600)[EEG permutation entropy summary] #h(1fr) #small[Issued #content.issued]

  #text(size: 11.5pt, weight: 600, who)

  #block(
    width: 100%,
    inset: 8pt,
    fill: rgb(if content.attention { "#fdf3e7" } else { "#eef3f9" }),
    stroke: (left: 2.5pt + if content.attention { amber } else { accent }),
    text(size: 11pt, content.headline),
  )
  #small(content.caveat)

  #if content.doubts.len() > 0 { cautions(content.doubts) }

  #picture(content.timeline, width: 100%)
]

#let band-figure = if content.band_figures.len() > 0 [
  #stacked(content.band_figures)
  #small[
    Shaded: where 95% of healthy people's values fall, with their mean. Peak-to-peak PE is how far
    permutation entropy swings within 150 s; discharges that come and go raise it. The level is
    the median PE; continuous discharges lower it.
  ]
]

#let closing = [
  #if content.impression.len() > 0 [
    == Impression
    #content.impression.join(linebreak())
  ]
]

// Page one answers the question alone. When it is crowded the figure shrinks first, then all of it.
#layout(room => {
  let figure-share(zoom) = {
    let height(part) = measure(block(width: room.width / zoom, part)).height
    (room.height / zoom - height(opening) - height(closing) - 30pt) / calc.max(height(band-figure), 1pt)
  }
  let whole(zoom, share) = {
    let width = room.width / zoom
    opening
    align(center, scale(share * 100%, reflow: true, block(width: width, align(left, band-figure))))
    closing
  }
  let zoom = (1, 0.92, 0.85, 0.78).find(zoom => figure-share(zoom) >= 0.6)
  if zoom == none {
    whole(1, 1)
  } else {
    let page-one = block(width: room.width / zoom, whole(zoom, calc.min(figure-share(zoom), 1)))
    scale(zoom * 100%, reflow: true, page-one)
  }
})

#pagebreak(weak: true)
= Visits
#results(content.summary, (auto, 1fr, 11%, 10%, 1.6fr))

#if content.pe.rows.len() > 0 [
  = PE against the healthy band
  #results(content.pe, (auto, ..(1fr,) * 7))
  #content.change
  #block(breakable: false, stacked(content.other_band_figures))
]

= Discharges
#results(content.discharges.bursts, (auto, 1.3fr, 0.8fr, 1.2fr, 0.8fr, 0.8fr, 1.3fr, 1.6fr))
#small(content.discharges.about)
#results(content.discharges.spikes, (auto, 1.2fr, 1.2fr, 0.8fr, 1.2fr, 1.6fr, 1.1fr))
#small(content.discharges.about_spikes)
#grid(
  columns: (1fr,) * 3,
  gutter: 0.8em,
  ..content.discharges.groups.map(((title, svg)) => block(breakable: false)[#small(title) #picture(svg, width: 100%)]),
)

#if content.seizures.recordings.len() > 0 [
  = Seizures in the EEG
  #results(content.seizures.visits, (auto, 1fr, 1fr, 1fr, 0.6fr, 1.5fr, 1.2fr))
  #small(content.seizures.about)
  #for each in content.seizures.recordings { section(each, 2) }
]

#if content.heat_maps.len() > 0 [
  = Trends
  #if content.lines.len() > 0 {
    block(breakable: false)[
      #small[The channels with the largest peak-to-peak PE, over the healthy range of the level (the horizontal band).]
      #stacked(content.lines)
    ]
  }
  #for (title, svgs) in content.heat_maps {
    block(breakable: false, above: 1.2em, [#heading(level: 2, title) #stacked(svgs)])
  }
]

#if content.scalp_maps.len() > 0 {
  block(sticky: true, above: 1.3em)[
    = Scalp maps
    #small(content.scalp_key)
  ]
  for svg in content.scalp_maps {
    context block(picture(svg, width: measure(picture(svg)).width * 0.8))
  }
}

#for (number, (label, data)) in content.channels.enumerate() {
  block(breakable: false, above: 1.3em)[
    #if number == 0 [= Values]
    #heading(level: 2, label)
    #results(data, (1fr, 1.15fr, 1.25fr, 0.9fr, 0.85fr, 1.25fr, 0.9fr, 0.9fr, 0.8fr, 0.8fr), size: 8pt, pad: 2.6pt)
  ]
}

#for each in content.anesthesia + content.more { section(each, 1) }

= Time set aside
#results(content.exclusions, (auto, 11%, 11%, 2fr, 1fr, 1fr))

#block(breakable: false, above: 1.3em)[
  = Method
  #grid(
    columns: (auto, 1fr),
    gutter: 0.7em,
    text(fill: muted)[Profile], content.profile,
    text(fill: muted)[Band], content.band,
    text(fill: muted)[Measures],
    [
      A visit's peak-to-peak PE is the median, over blocks, of the highest less the lowest PE in a
      block. "Whole record" is the same over the whole visit; it grows with length and has no band.
      After Mateos, Diaz and Lamberti, Entropy 2014.
    ],
    text(fill: muted)[Software], content.software,
  )
]

#for pinned in content.pinned {
  page(flipped: true)[
    #heading(pinned.title)
    #pinned.caption #small(pinned.settings)
    #picture(pinned.svg, width: 245mm)
  ]
}
