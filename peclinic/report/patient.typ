// The page for the patient. It follows page.typ.
#let whole = [
  #set text(size: 12.5pt)
  #show heading.where(level: 1): set text(size: 15pt)
  #masthead

  #if content.doctors_words.len() > 0 [
    = From your doctor
    #content.doctors_words.join(linebreak())
  ]

  = Your medicines
  #if content.medicines.len() == 0 [We have no medicine on record for you.] else {
    table(
      columns: (2fr, 3fr),
      inset: (left: 0pt, right: 1em, y: 6pt),
      stroke: (_, _) => (bottom: 0.4pt + rule),
      ..content.medicines.map(((name, dose)) => (strong(name), dose)).flatten(),
    )
  }

  #if content.seizures.len() > 0 [
    = Your seizures
    These are the seizures that were counted up to each visit. A longer bar means more seizures.

    #grid(
      columns: (auto, 1fr, auto),
      column-gutter: 1em,
      row-gutter: 0.6em,
      align: horizon,
      ..content.seizures.map(((day, words, share)) => (
        day,
        if share > 0 { rect(width: calc.max(share, 0.005) * 100%, height: 0.9em, fill: accent) } else [],
        words,
      )).flatten(),
    )
  ]

  #v(0.8em)
  #signed
]
#one-page(whole, [], [])
