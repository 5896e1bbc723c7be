// The EEG report. It follows page.typ.
#set text(size: 10.5pt)
#masthead
#doctors-box(none)

#for (title, lines) in content.parts [
  = #title
  #lines.join(linebreak())
]

#v(0.8em)
#signed
#pinned-pages
