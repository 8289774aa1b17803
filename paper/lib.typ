// Everything that the report says about a result is read through these.

#let rows(path) = csv("../results/" + path + ".csv", row-type: dictionary)
#let claims = rows("claims")
#let settings(paper) = json("../results/" + paper + "/settings.json").settings
#let run = json("../results/hidden_ar/settings.json")

// A number to a few significant digits.
#let num(value, digits: 3) = {
  if value == "" { return [–] }
  let x = float(value)
  if float.is-nan(x) { return [–] }
  if x == 0 { return $0$ }
  let power = calc.floor(calc.log(calc.abs(x)) + 1e-9)
  if power >= 5 or power < -4 {
    let lead = calc.round(x / calc.pow(10.0, power), digits: digits - 1)
    return if lead == 1 { $10^#power$ } else { $#lead times 10^#power$ }
  }
  [#calc.round(x, digits: calc.max(digits - 1 - power, 0))]
}
#let fixed(value, places: 3) = if value == "" [–] else {
  let (whole, ..rest) = str(calc.round(calc.abs(float(value)), digits: places)).split(".")
  let decimals = rest.at(0, default: "")
  let sign = if calc.round(float(value), digits: places) < 0 { "−" }
  sign + whole + if places > 0 { "." + decimals + "0" * (places - decimals.len()) }
}
// A value and its standard error, both to the error's second digit.
#let with-error(value, error) = if error == "" or float(error) < 1e-5 * calc.abs(float(value)) + 1e-12 {
  num(value, digits: 4)
} else {
  let places = calc.clamp(1 - calc.floor(calc.log(float(error))), 0, 6)
  box[#fixed(value, places: places) ± #fixed(error, places: places)]
}

// The first row of a table whose columns have the given values.
#let pick(path, ..wanted) = {
  let same(text, value) = if type(value) == str { text == value } else { float(text) == value }
  let found = rows(path).find(row => wanted.named().pairs().all(((key, value)) => same(row.at(key), value)))
  assert(found != none, message: "no row " + repr(wanted.named()) + " in " + path)
  found
}
#let claim(id) = claims.find(row => row.id == id)
#let check(id, form, quantity) = pick(claim(id).paper + "/tables/checks", claim: id, form: form, quantity: quantity)
#let measured(..key) = with-error(check(..key).measured, check(..key).stderr)
#let predicted(..key) = num(check(..key).predicted, digits: 4)
#let ratio(..key) = {
  let row = check(..key)
  with-error(float(row.measured) / float(row.predicted), float(row.stderr) / calc.abs(float(row.predicted)))
}

#let colours = (reproduced: rgb("#007656"), corrected: rgb("#0072B2"), not-reproduced: rgb("#B84A00"), inconclusive: luma(90))
#let badge(name) = text(fill: colours.at(name), weight: "semibold", hyphenate: false, name.replace("-", " "))
#let verdict(id) = badge(claim(id).verdict)
#let published = claims.filter(row => row.source != "ours")
#let count(name, paper: none) = published.filter(row => row.verdict == name and paper in (none, row.paper)).len()

#let halving(paper) = {
  let moves = rows(paper + "/tables/halving").filter(row => row.kind == "limit")
  let large = moves.filter(row => float(row.shift_in_stderrs) > 1)
  [Halving the step, on the same paths, moves #(moves.len() - large.len()) of the #moves.len() final
    ratios by less than their standard error]
  if large.len() > 0 [, and the others by at most #num(calc.max(..large.map(row => float(row.shift))), digits: 2)]
  [.]
}

#let ruled(columns, header, cells, align: left) = {
  set text(size: 8.3pt)
  set par(justify: false, leading: 0.45em)
  set table.cell(breakable: false)
  table(
    columns: columns, align: align, stroke: none, inset: (x: 3.5pt, y: 2.8pt),
    fill: (_, y) => if y > 0 and calc.even(y) { luma(246) },
    table.header(table.hline(stroke: 0.7pt), ..header.map(strong), table.hline(stroke: 0.4pt)),
    ..cells.flatten(), table.hline(stroke: 0.7pt),
  )
}

#let plot(paper, name, caption, placement: auto) = figure(
  placement: placement,
  image("../results/" + paper + "/figures/" + name + ".pdf", width: 100%),
  caption: [#caption #text(size: 7.5pt, fill: luma(90))[Rule #raw("plot_" + paper).]],
)

#let needs(row) = {
  let (first, second) = row.settles_at.split()
  if first == "size" [size #num(second, digits: 1)] else { row.settles_at }
}

#let long-table(..arguments) = {
  show figure: set block(breakable: true)
  place.flush()
  figure(..arguments)
}

#let verdict-table(paper) = long-table(
  ruled(
    (2.75cm, 1fr, 2.05cm, 2.6cm, auto, auto),
    ("Claim", "Statement", "Verdict", "Leading check", "Predicted", "Measured"),
    claims.filter(row => row.paper == paper).map(row => (
      [#text(size: 7.5pt, row.id) \ #text(fill: luma(90), row.source)],
      row.statement,
      [#badge(row.verdict) #if row.settles_at != "" [\ needs #needs(row)]],
      [#row.quantity #if row.corrected_quantity not in ("", row.quantity) { text(fill: colours.corrected)[\ #row.corrected_quantity] }],
      [#num(row.predicted, digits: 4) #if row.corrected_predicted != "" { text(fill: colours.corrected)[\ #num(row.corrected_predicted, digits: 4)] }],
      [#with-error(row.measured, row.stderr) #if row.corrected_measured != "" { text(fill: colours.corrected)[\ #with-error(row.corrected_measured, row.corrected_stderr)] }],
    )),
  ),
  caption: [Verdicts, each with its leading check as printed and, in blue, after correction. Rule #raw("check_" + paper).],
)
