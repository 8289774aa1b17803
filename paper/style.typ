#let article(body) = {
  set page(paper: "a4", margin: (x: 2.1cm, y: 2.2cm), numbering: "1")
  set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
  set par(justify: true)
  set heading(numbering: "1.1")
  show heading: set block(above: 1.4em, below: 0.8em)
  show figure: set block(spacing: 1.3em)
  show figure.where(kind: table): set figure.caption(position: top)
  show figure.caption: it => block(sticky: it.kind == table, align(left, text(size: 9pt, it)))
  show table: set text(hyphenate: false)
  body
}
