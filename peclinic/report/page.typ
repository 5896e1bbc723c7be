// What every document shares. The template of its kind follows. Everything from users arrives in
// `content` as strings, which Typst prints as they are.
#let content = json(bytes(sys.inputs.content))
#let (ink, muted, rule, accent, amber) = ("#1d2733", "#5b6775", "#d5dae0", "#0b5394", "#c2500a").map(rgb)
#let tones = (good: rgb("#2c6b45"), neutral: accent, doubt: rgb("#9a4a08"), bad: rgb("#b3261e"))

#set document(title: content.title, author: "PE Clinic")
#set text(font: "Source Sans Pro", size: 9.5pt, fill: ink, lang: "en")
#set par(leading: 0.5em, spacing: 0.8em)
// A very long word would otherwise run off the page.
#show regex("[^\s\u{200b}]{36,}"): word => word.text.clusters().join(sym.zws)
#show regex("[\\d.,:]+–[\\d.,:]+"): box
#show heading: set block(above: 1.3em, below: 0.7em)
#show heading.where(level: 1): set text(size: 12.5pt, weight: 600, fill: accent)
#show heading.where(level: 2): set text(size: 10pt, weight: 600)

#let small(body) = text(size: 8pt, fill: muted, body)
#let cautions(lines) = text(size: 8.5pt, fill: rgb("#8a3906"), list(..lines))
#let who = (content.name, ..content.details).map(part => box(part)).join[ #h(0.2em)·#h(0.2em) ]

#let margin = (x: 16mm, top: 21mm, bottom: 18mm)
#set page(
  paper: content.paper,
  margin: margin,
  header: grid(
    columns: (1fr, auto),
    column-gutter: 1em,
    align: bottom,
    small(who),
    text(size: 8.5pt, weight: 700, fill: amber, (
      if content.simulated [SIMULATED DATA, NOT A PATIENT],
      if content.signature == "" [DRAFT, NOT SIGNED],
    ).filter(each => each != none).join[ · ]),
  ),
  footer: context grid(
    columns: (1fr, auto),
    column-gutter: 1em,
    small[#content.foot #if content.signature != "" [\ #content.signature]],
    small[Page #counter(page).display() of #counter(page).final().first()],
  ),
)

// A figure is SVG, or its number among `svgs`.
#let svgs = json(bytes(sys.inputs.svgs))
#let picture(svg, ..options) = image(bytes(if type(svg) == int { svgs.at(svg) } else { svg }), format: "svg", ..options)
#let stacked(svgs) = stack(..svgs.map(svg => picture(svg, width: 100%)))

// One page. When it is crowded its figure shrinks first, then all of it; beyond that it runs on.
// The zoom is none where it would run on. Both need a context.
#let room() = (width: page.width - 2 * margin.x, height: page.height - margin.top - margin.bottom)
#let figure-share(zoom, opening, figure, closing) = {
  let height(part) = measure(block(width: room().width / zoom, part)).height
  (room().height / zoom - height(opening) - height(closing) - 30pt) / calc.max(height(figure), 1pt)
}
#let zoom-for(..parts) = (1, 0.92, 0.85, 0.78).find(zoom => figure-share(zoom, ..parts) >= 0.6)
#let one-page(opening, figure, closing) = context {
  let whole(zoom, share) = {
    opening
    align(center, scale(share * 100%, reflow: true, block(width: room().width / zoom, align(left, figure))))
    closing
  }
  let zoom = zoom-for(opening, figure, closing)
  if zoom == none {
    whole(1, 1)
  } else {
    let share = calc.min(figure-share(zoom, opening, figure, closing), 1)
    scale(zoom * 100%, reflow: true, block(width: room().width / zoom, whole(zoom, share)))
  }
}

#let masthead = [
  #if content.hospital != "" or content.logo.len() > 0 {
    grid(
      columns: (1fr, auto),
      column-gutter: 1em,
      align: horizon,
      text(size: 11pt, weight: 600, content.hospital),
      if content.logo.len() > 0 {
        let logo(..size) = image(bytes(content.logo), format: "png", ..size)
        context if measure(logo(height: 11mm)).width > 70mm { logo(width: 70mm) } else { logo(height: 11mm) }
      },
    )
  }
  #text(size: 17pt, weight: 600)[#content.title] #h(1fr) #small(content.issued)

  #text(size: 11.5pt, weight: 600, who) #h(0.6em) #content.about

  #if content.scope != "" { text(fill: amber, weight: 600, content.scope) }

  #if sys.inputs.font_warning != "" { cautions((sys.inputs.font_warning,)) }
]

// The doctor's conclusion, and any `words` of theirs. It leads page one.
#let doctors-box(words) = {
  let (word, tone, words: about-eegs) = content.conclusion
  if word != "" or about-eegs != "" or words != none {
    block(width: 100%, inset: 9pt, stroke: (left: 3pt + tones.at(tone), rest: 0.5pt + rule))[
      #if word != "" or about-eegs != "" [
        #text(size: 16pt, weight: 700, fill: tones.at(tone), word)
        #if word != "" { h(0.6em) }
        #text(size: 11pt, weight: 600, about-eegs)
      ]

      #words
    ]
  }
}

#let signed = text(weight: 600, content.signature)

#let pinned-pages = for pinned in content.pinned {
  page(flipped: true)[
    #heading(pinned.title)
    #pinned.caption #small(pinned.settings)
    #picture(pinned.svg, width: 245mm)
  ]
}
