#import "lib.typ": *

#set document(title: "Five papers on estimation while filtering: a replication", date: none)
#set page(paper: "a4", margin: (x: 2.1cm, y: 2.2cm), numbering: "1")
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
#set par(justify: true)
#set place(clearance: 1em)
#show heading.where(level: 1): it => { place.flush(); it }
#set heading(numbering: "1.1")
#show heading: set block(above: 1.4em, below: 0.8em)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption: it => block(sticky: true, align(left, text(size: 9pt, it)))

#show table: set text(hyphenate: false)

#align(center)[
  #text(size: 17pt)[Five papers on estimation while filtering: \ a replication]

  The hiddenstate contributors

  #if sys.inputs.at("published", default: "true") == "false" {
    rect(stroke: colours.not-reproduced)[*This is not the published run.* Its numbers and verdicts
      come from another config, and the prose may not fit them.]
  }
]

#include "introduction.typ"
#include "method.typ"
#include "hidden_ar.typ"
#include "ergodic_ou.typ"
#include "small_noise.typ"
#include "zakai.typ"
#include "mean_reversion.typ"
#include "practice.typ"
#include "references.typ"
