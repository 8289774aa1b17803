#import "lib.typ": *
#let s = settings("zakai")
#let table-of(name) = rows("zakai/tables/" + name)
#let exact(case, kind) = pick("zakai/tables/exact_posteriors", case: case, filter: kind)
#let ours(case, row) = pick("zakai/tables/printed_tables", case: case, row: calc.min(row, s.cases.at(case).rows.len()), data: "solution")
#let slipped(case, row) = pick("zakai/tables/readings", case: case, row: row, reading: s.explanation)
#let printed(case) = s.cases.at(case).rows
#let mean-of(row) = with-error(row.mean, row.mean_stderr)
#let searched = csv("../search/readings.csv", row-type: dictionary)
#let tried = searched.filter(row => row.stage == "choice")
#let finalists = searched.filter(row => row.stage == "confirmation")
#let final-figures = csv("../search/finalists.csv", row-type: dictionary)
// The best that the readings of some kind do, in standard errors, on the first rows of some tables.
#let least(tables, ..wanted) = num(digits: 2, calc.min(
  ..tried.filter(row => wanted.named().pairs().all(((key, value)) => row.at(key) == value))
    .map(row => calc.max(..tables.map(name => float(row.at("worst_" + name))))),
))
#let misses = least.with(("II", "III"))
#let finest-b(root) = span(final-figures.filter(row => (
  row.case == "sine_b" and row.row == "4" and row.figure == "mean" and row.reading.contains("dropped") == (root == "dropped") and not row.reading.contains("as printed")
)).map(row => row.ours))
#let possible(table) = table-of("correct_estimator").filter(row => row.table == table)
#let count-possible(table) = [#possible(table).filter(row => row.possible == "1").len() of #possible(table).len()]
#let covered(what) = percent(check("zk-coverage", if what.contains("at") or what.contains("exact") { "context" } else { "printed" }, what).measured)
#let slope(id, form, quantity) = measured(id, form, quantity)

= The robust Zakai estimator <zakai>

== The model and what is claimed

Deck and Theting (2004) take any diffusion $X$ with an unknown parameter $theta$, seen only through
the integral of a function $h$ in white noise:
$ dif X = b(X, theta) dif t + sigma(X, theta) dif W, quad dif Y = h(X) dif t + alpha dif V. $
They give $theta$ a prior and estimate it by its posterior mean. The joint density $u$ of $X_t$ and
$theta$, before it is normalised, is an average over paths $xi$ that run backwards in time from $x$:
$ u_t (x, theta) = EE[u_0 (xi_t, theta) exp(integral_0^t C(xi_(t-s)) dif s + 1/alpha^2 integral_0^t h(xi_(t-s)) dif Y_s)], quad C = c - h^2 / (2 alpha^2). $
The drift of $xi$ and the potential $c$ come from $b$ and $sigma$. The theorems say that this
Feynman–Kac formula is the conditional density, and that the estimate is _robust_: continuous in the
path $Y$ and in the noise $alpha$. Algorithm 6.3 evaluates it on a grid of $x$ and $theta$, with $R$
paths from each cell, and restarts from the grid after each window of length $delta$.

This is the only one of the five papers that prints numbers: the mean and standard deviation of the
estimate over simulated data sets, on several grids. Table I is for $dif X = theta dif t + dif W$.
Table II is for $dif X = nu X dif t + theta X dif W$, with $nu = theta^2 slash 2$ in Case A and $nu$
known in Case B. Table III is for $dif X = -1/2 theta^2 X dif t + theta sqrt(1 - X^2) dif W$, with
$h(x) = x$ in Case A and $10 x$ in Case B. There the estimates came out too low, and the authors left
the reason open.

== What we did

We reran every row at its printed size, on as many data sets or more, beside the exact posterior from a deterministic filter. A
printed figure is refused only if both normal theory and a bootstrap refuse it, with the sampling
error of both sides. The bootstrap matters: these estimates have outliers, which
#s.cases.gbm_a.datasets data sets often miss.

*A search among readings.* The text does not say how the density is read between cells or past the
last one, nor what becomes of a path where $sqrt(1 - xi^2)$ is undefined. Its test for a restart makes
a window one step longer than $delta$, which may not be meant. We scored #tried.len() whole readings:
#tried.filter(row => row.follows_text == "1").len() that fill these gaps or vary the paths of Example 3, and the others with one slip
that a program might hold. They were ranked on the first row of each case. Then #finalists.len() finalists
met the other rows, on fresh data (@zk-finalists). The list was not fixed blind: we added one slip and
one treatment of the root after seeing first rows, and widened the final after a first confirmation.
The verdicts use a third set of data and, for all tables, the reading that came first on the first rows, without its slip:
the nearest cell, the window as printed, and a density of zero past the outermost centres and at $plus.minus 1$.

*Stored paths.* We compute the reversed paths ahead, as the paper allows, and each cell takes $R$ of
them at random for each window and run. Among such runs, one with fresh paths has a mean rank of
#measured("zk-table-1", "context", "stored paths: mean rank of the plain run"), where equal laws give a half.
The errors of runs that share a store have a correlation of
#measured("zk-table-1", "context", "stored paths: correlation across runs"), so sharing does not narrow the spreads.

*A blind check.* A language model that saw only the paper derived the results again. It agreed with
every verdict that we then had, and found the three small misprints below. It did not try the
reading that reproduces Table II, and so called that table not reproduced, as we had. Its programs are
among the project's tests.

== What holds

The theory holds. The Feynman–Kac formula gives the conditional density of a smooth nonlinear model
(#verdict("zk-feynman-kac")), restarts leave it unchanged (#verdict("zk-recursive")), and the estimate moves in
proportion to a change in the path (#verdict("zk-robust-path")) or in $alpha$ (#verdict("zk-robust-noise")).
The paper's examples are all scalar. The estimate does the same for a noisy pendulum with two states, two
parameters and two channels (#verdict("zk-robust-vector")). These runs have a fixed time step and an
unbounded $h$, like the paper's examples, so they test the algorithm's continuity and not its uniformity
as the step shrinks. In $alpha$ the paper claims continuity alone; the proportion is our finding.

Three misprints change no result: the density of the reference measure is inverted, a lemma omits
that the initial density is bounded, and (3.12) has the wrong time.

The paper claims no rate for its discrete exponent or for the estimate, only that they converge
(@zk-properties). The two forms of the exponent close with slope
#slope("zk-robust-form", "printed", "(6.6) less the Itô sum") when $Y$ is pure noise, and with
#slope("zk-robust-form", "context", "the same with the Y of Example 1") on a long record of Example 1, where the drift of $Y$ adds
a larger term of first order. The estimate's noise falls with slope
#slope("zk-convergence", "context", "noise of the estimate, as R alone grows") in $R$. Its error falls faster,
with #slope("zk-convergence", "context", "distance, as R and the grid grow"), when the grid is refined too, because that also
removes a bias.

#plot("zakai", "properties")[Each error falls along a straight line: between the two exponents, under a change of the input, and against the exact posterior. Dashed: the slope that theory gives for the first curve.] <zk-properties>

*Table II is #verdict("zk-table-2"),* and the edge of the grid decides it. In
#percent(exact("gbm_a", "exact").below_one_cell) of paths, $X$ spends most of its time inside the first cell of even the
finest grid. If a reversed path that ends below the first centre still reads that cell, the first row's
mean is #mean-of(pick("zakai/tables/readings", case: "gbm_a", row: 1, reading: "nearest")). If it reads zero, the mean is
#mean-of(ours("gbm_a", 1)), and #printed("gbm_a").first().mean is printed. The match is loose, because
#percent(exact("gbm_a", "exact").leaves_grid) of paths leave the grid at the top and give wild estimates. The medians are
steadier: #span(table-of("printed_tables").filter(row => row.table == "II").map(row => row.median), digits: 2) over the rows, against printed means of
#span((printed("gbm_a") + printed("gbm_b")).map(row => str(row.mean)), digits: 2).

*That verdict is borderline.* On the two coarser grids our spreads are
#span(table-of("printed_tables").filter(row => row.table == "II" and int(row.row) <= 2).map(row => row.sd), digits: 2), against the printed
#span(table-of("printed_tables").filter(row => row.table == "II" and int(row.row) <= 2).map(row => row.printed_sd), digits: 2). One outlier among the authors' data sets would
explain that, but outliers are rare on those grids, and a run that holds none refuses the printed spread. The
verdict differs under #moves("zk-table-2") other seeds. We added the bootstrap after seeing these rows. Read the result as
"the means agree, and the spreads cannot be told".

#plot("zakai", "tables")[The printed tables beside ours; bars are two standard errors. In Table I the crosses follow the printed squares and the circles do not. In Table III both algorithms lie well below the exact posterior. Its paths solve (7.8).] <zk-tables>

== What does not, and why

*Table I looks like an index off by one.* For $theta = #s.cases.drift_half.theta$ the paper prints means near
#printed("drift_half").first().mean. Algorithm 6.3 gives #mean-of(ours("drift_half", 1)), and no reading that the text
allows comes nearer than #least(("I",), follows_text: "1") standard errors. One slip fits.

#correction("zk-table-1")

With it the first rows give a mean of #mean-of(slipped("drift_half", 1)), and for $theta = 0$ a spread of
#num(slipped("drift_zero", 1).sd) against the printed #printed("drift_zero").first().sd. On the finest grid, which had no part in the
choice, the printed mean falls to #printed("drift_half").last().mean and ours to #mean-of(slipped("drift_half", printed("drift_half").len())).
#let explained = checks("zk-table-1", form: "context").filter(row => row.quantity.starts-with("best reading"))
#let refused = explained.filter(row => row.outcome != "holds").len()
Of the table's #explained.len() figures, #if refused == 0 [none is] else [#refused are] then refused. One doubt remains. On cells of one width the slip widens the spread
about equally at both values of $theta$, to #num(slipped("drift_zero", 2).sd, digits: 2) and #num(slipped("drift_half", 2).sd, digits: 2), while the paper prints
#printed("drift_zero").at(1).sd and #printed("drift_half").at(1).sd. So the explanation is likely and not proved. Windows of one step
also give the high mean, but make the first row's spread #num(pick("zakai/tables/readings", case: "drift_zero", row: 1, reading: "short").sd, digits: 2).

#figure(
  ruled(
    8, align: (left,) * 4 + (right,) * 4,
    ("Window", [Sum of $C$], [Cell at $plus.minus 1$], "Paths of Example 3", "Table I", "Table II", "Table III", "Refused"),
    finalists.map(row => (
      row.window, if row.signal == "later end" [as printed] else if row.signal == "earlier in C" [one step late] else [#row.signal],
      if row.root == "dropped" [dropped] else [kept], row.sine,
      ..("I", "II", "III").map(name => fixed(row.at("worst_" + name), places: 1)), row.refused,
    )),
  ),
  caption: [The finalists on the rows that had no part in choosing them, the best first: each table's worst distance in standard errors, capped at ten, and the number of figures refused. All take the nearest cell, and zero past the outermost centres.],
) <zk-finalists>

*The bias of Example 3 is a boundary effect.* The formula there describes the wrong process.

#correction("zk-example-3-density")

Killing multiplies the likelihood by about $e^(-theta^2 T slash 2)$, which pulls $theta$ down. A filter
with absorbing ends gives means of #mean-of(exact("sine_a", "absorbed")) and #mean-of(exact("sine_b", "absorbed")) in Cases
A and B, where the finest printed rows have #printed("sine_a").last().mean and #printed("sine_b").last().mean. The exact filter
gives #mean-of(exact("sine_a", "exact")) and #mean-of(exact("sine_b", "exact")) for a true #s.cases.sine_a.theta, the first still
drawn towards the middle of the prior. The text's paths $X_0 + sin theta W$ also need a mend: they solve
the equation only for $X_0 = 0$.

*Table III is #verdict("zk-table-3") in Case B.* Case A agrees, and its narrow printed spreads need no
explanation: most estimates lie close together, and a few fall far below. In Case B each grid has a
cell centred exactly at $plus.minus 1$. In the search, dropping its paths gives #finest-b("dropped") on the finest grid, and keeping
them #finest-b("kept"). The printed #printed("sine_b").last().mean lies between, and we found no reading that gives it.

*The peak is not a reliable range there.* The authors saw the true $theta$ inside the peak of each of
their plots. We cannot see those, and they name no level. In Case A our #percent(s.peak_level) interval holds
$theta$ in #covered("Algorithm 6.3, sine_a, at 0.125 T") of data sets early in the record and in
#covered("Algorithm 6.3, sine_a") at its end; the exact posterior's does in #covered("exact posterior, sine_a"). Were their
posteriors wider than ours? We see no sign of it: the exact posterior's standard deviation is #num(exact("sine_a", "exact").posterior_sd, digits: 2), but no reading that fits the first rows of Table III has one above
#num(calc.max(..tried.filter(row => float(row.worst_III) < 3).map(row => float(row.posterior_sd_III))), digits: 2).

*What else is ruled out.* The best reading within the text misses the first rows of Tables II and III by
at most #misses(follows_text: "1") standard errors. Against that, the printed spreads are not variances
(#misses(spread: "variance")), standard errors (#misses(spread: "standard error")) or posterior widths (#misses(spread: "posterior sd")).
The runs did not share one observed path (#misses(runs: "one Y")) or one set of reversed paths
(#misses(paths: "one set")), and the density was not interpolated linearly (#misses(lookup: "linear")). Nor are Tables I and III
those of a correct estimator. The exact posterior mean could give #count-possible("I") rows of Table I,
#count-possible("II") of Table II and #count-possible("III") of Table III. The spreads of Table III are
#span(possible("III").map(row => row.sd_over_bound), digits: 2) of the exact posterior's standard deviation, which is about
the least that an unbiased estimator can have.

== What a practitioner should do

Use the posterior: it is robust, as the paper proves, and its intervals cover. For one or two state
components compute it with a deterministic grid filter, such as `zakai.posterior`. If you use Algorithm
6.3, make the cells narrower than the distance that the state diffuses in a window, and check that a
finer and wider grid gives the same answer: more paths remove noise, but no bias. Work with
$log X$ where $X$ can sink towards zero. Do not use it where the state can reach a point at which
$sigma$ vanishes.
