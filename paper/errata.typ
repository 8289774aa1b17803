#import "lib.typ": *

// A page that can be sent to a paper's authors as it stands.
#let errata(paper, reference) = {
  let own = published.filter(row => row.paper == paper)
  let faults = own.filter(row => row.verdict in ("corrected", "not-reproduced"))
  let entry(words, formula) = [#words #if formula != "" { block(above: 0.6em, fitted(formula)) }]
  [
    == Errata: #names.at(paper)

    #set text(size: 9.5pt)
    #reference

    We replicated this paper by derivation and simulation, and checked #own.len() of its statements.
    #count("reproduced", paper: paper) hold as printed. We should be grateful for your view of the
    #faults.len() below. We worked from a machine conversion of the text, so a slip may be the
    conversion's, or may be gone from a later version. The report of the hiddenstate project gives the
    reasons, and its page of claims has the evidence for each under the name in grey.
  ]
  ruled(
    size: 7.8pt,
    (3.2cm, 1fr, 1fr),
    ("Where", "As printed", "What we find"),
    faults.map(row => (
      [#row.source, #badge(row.verdict) \ #text(size: 7pt, fill: luma(80), row.id)],
      entry(if row.as_printed == "" { row.statement } else { row.as_printed }, row.formula),
      entry(
        if row.correction != "" { row.correction } else [
          #row.quantity: #with-error(row.measured, row.stderr), against #num(row.predicted, digits: 4).
        ],
        row.corrected_formula,
      ),
    )),
  )
}
