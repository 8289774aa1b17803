#import "lib.typ": *
#let s = settings("zakai")
#let table-of(name) = rows("zakai/tables/" + name)
#let exact(case, kind) = pick("zakai/tables/exact_posteriors", case: case, filter: kind)
#let reading(case, name) = pick("zakai/tables/readings", case: case, reading: name)
#let mean-of(row) = with-error(row.mean, row.mean_stderr)
#let rounding(window) = num(pick("zakai/tables/lattice", row: 1, window: window).predicted_mean)
#let label(row) = (
  drift_zero: [I, $theta = #float(row.theta)$], drift_half: [I, $theta = #float(row.theta)$],
  gbm_a: [II A], gbm_b: [II B], sine_a: [III A], sine_b: [III B],
).at(row.case)

= The robust Zakai estimator

Deck and Theting (2004) observe $dif Y = h(X) dif t + alpha dif V$ for any diffusion $X$, put a
prior on its parameter, and compute the posterior by a Feynman-Kac average over time-reversed paths
(Algorithm 6.3). Theirs is the only paper that prints numbers. We rerun all of its rows at their
printed sizes, beside the exact posterior from a deterministic grid filter, which is tested against
the Kalman filter and against the `particles` package.

Example 1 (Table I) is $dif X = theta dif t + dif W$. Example 2 (Table II) is
$dif X = nu X dif t + theta X dif W$, with $nu$ tied to $theta^2 slash 2$ in Case A and known in Case B.
Example 3 (Table III) is $dif X = -1/2 theta^2 X dif t + theta sqrt(1 - X^2) dif W$, with $h(x) = x$ in
Case A and $10 x$ in Case B.

The paper does not say how the density is read between grid points, and step 2.3 allows windows of
$delta$ or of $delta + Delta t$. For every table we take the nearest cell and windows of $delta$. In
Example 3 we give a reversed path no noise outside $[-1, 1]$, where (7.9) is undefined.

Its results on the exponent (#verdict("zk-robust-form")), on restarting (#verdict("zk-recursive")) and on
continuity in the path (#verdict("zk-robust-path")) are checked on Example 1 (@zk-properties).

#plot("zakai", "tables")[The means of Tables I-III, with two standard errors.]

#figure(
  ruled(
    9, align: (left,) + (right,) * 8,
    ("Table", [$M_X, M_theta, R$], "Printed mean", "Ours", "Exact", "Printed sd", "Ours", "Exact", [Ours on $X_0 + sin$]),
    table-of("printed_tables").filter(row => row.data == "solution").map(row => (
      label(row), [#row.state_cells, #row.theta_cells, #row.paths],
      num(row.printed_mean), mean-of(row), fixed(row.exact_mean),
      num(row.printed_sd), with-error(row.sd, row.sd_stderr), fixed(row.exact_sd),
      if row.table == "III" { mean-of(pick("zakai/tables/printed_tables", case: row.case, row: row.row, data: "X0 + sin")) } else [],
    )),
  ),
  caption: [Tables I-III as printed, by our Algorithm 6.3, and by the exact posterior on the same data sets.],
)

#figure(
  ruled(
    7, align: (left, left) + (right,) * 5,
    ("Table", "Filter", "Data sets", "Mean", "sd", "Posterior sd", [Coverage at #num(100 * s.peak_level)%]),
    table-of("exact_posteriors").filter(row => row.filter != "shifted").map(row => (
      label(row), row.filter, row.datasets, mean-of(row), fixed(row.sd), fixed(row.posterior_sd), fixed(row.coverage),
    )),
  ),
  caption: [The posterior mean on many data sets, under each table's own prior.],
)

== The bias in Example 3

The authors found their estimates too low, and left the reason open. It is a boundary effect.

Write $X = sin phi$. A solution of (7.8) is $phi = arcsin X_0 + theta W$, reflected at
$plus.minus pi slash 2$, which it reaches. (The text's $X_0 + sin theta W$ is no solution unless
$X_0 = 0$.) The reversed process (7.9) is $xi = sin psi$, with
$ dif psi = -theta^2 tan psi dif s + theta dif B. $
This is Brownian motion conditioned never to reach $plus.minus pi slash 2$: Doob's transform by
$cos psi$, the first Dirichlet eigenfunction, whose eigenvalue $-theta^2 slash 2$ is exactly the
paper's potential $c$. If $u$ is a density in $x$, then $q = u cos phi$ is one in $phi$, and for any
weight $Lambda$ of the path, (2.8) becomes
$ q_t (phi) = cos phi dot e^(-theta^2 t slash 2) EE[u_0 (sin psi_t) Lambda]
  = EE[q_0 (phi + theta B_t) Lambda; "no exit by" t]. $
So the formula gives the density of the process _killed_ at $plus.minus 1$. The coefficient
$sqrt(1 - x^2)$ is not smooth there, so Condition 2.3 fails and no theorem is contradicted. Killing
multiplies the likelihood by about $e^(-theta^2 T slash 2)$, which pulls $theta$ down.

Three measurements agree. With $h = 0$, where the total mass should stay 1, it falls to
#measured("zk-example-3-density", "context", "survival of the absorbed process"), the survival
probability. A grid filter with absorbing ends gives means of #mean-of(exact("sine_a", "absorbed"))
and #mean-of(exact("sine_b", "absorbed")) in Cases A and B, where the finest printed rows have
#s.cases.sine_a.rows.last().mean and #s.cases.sine_b.rows.last().mean. And with reflecting ends the
low bias is gone: #mean-of(exact("sine_a", "exact")) and #mean-of(exact("sine_b", "exact")), the
first still drawn towards the middle of the prior. The remark that the peak always holds the true
value is #verdict("zk-coverage").

Table III as a whole is #verdict("zk-table-3"). On paths that solve (7.8) our means are near the
printed ones, but our spreads are wider, most of all in Case B. Next to $plus.minus 1$ a reversed
step is far shorter than a cell, so a rounded path cannot leave its cell, and a visit to the
boundary makes the estimate jump. The printed spreads are narrower even than the absorbed filter's.
We cannot explain that.

== Table I

The exact posterior mean is unbiased, yet three rows print about #s.cases.drift_half.rows.first().mean for
$theta = #s.cases.drift_half.theta$. Rounding can do this. When a window's noise is small against a
cell, a reversed path usually rounds back to its start, so the density drifts too slowly and a
larger $theta$ is needed. The $theta$ whose rounded paths have the true mean speed is #rounding(1)
for windows of one step, and #rounding(2) for the stated two. We measure
#mean-of(reading("drift_half", "short")) and #mean-of(reading("drift_half", "nearest")).

So the rows for $theta = #s.cases.drift_half.theta$ look like one-step windows. But the first row
for $theta = 0$ prints a spread of #s.cases.drift_zero.rows.first().sd, and we find
#num(reading("drift_zero", "nearest").sd) with two steps and #num(reading("drift_zero", "short").sd)
with one. No single reading gives both halves, and Table I is #verdict("zk-table-1").

#figure(
  ruled(
    2 + s.readings.len(), align: (left,) + (right,) * (1 + s.readings.len()),
    ("Table", "Printed", ..s.readings.keys()),
    s.cases.keys().map(case => (
      label(reading(case, s.reading)),
      [#fixed(s.cases.at(case).rows.first().mean) (#fixed(s.cases.at(case).rows.first().sd))],
      ..s.readings.keys().map(name => [#fixed(reading(case, name).mean) (#fixed(reading(case, name).sd))]),
    )),
  ),
  caption: [Mean (sd) of each first row under each reading. "Strict" windows are one step longer than
    $delta$ and "short" ones one step shorter; "linear" interpolates between cells.],
)

== Table II

Here the grid decides the answer. In #num(100 * float(exact("gbm_a", "exact").below_one_cell))% of
paths, $X$ spends most of its time inside the first cell of the finest grid, and
#num(100 * float(exact("gbm_a", "exact").leaves_grid))% leave the grid at the top. Rounding hides the
diffusion of a small $X$ and raises the estimate, to #mean-of(reading("gbm_a", "nearest")) in the
first row; interpolation adds diffusion and lowers it, to #mean-of(reading("gbm_a", "linear")). The
printed #s.cases.gbm_a.rows.first().mean lies between. The exact posterior mean is
#mean-of(exact("gbm_a", "exact")), since a path that sinks into the noise leaves the prior in charge.
Table II is #verdict("zk-table-2"), and we do not know which lookup produced it.

== Our shortcuts

We compute the reversed paths ahead, as the paper allows, draw $R$ of them afresh for each cell,
window and data set, and skip cells of negligible mass. The plain algorithm, run beside that over
#num(100 * s.shortcut_share)% of the horizon, gives the same means and spreads within their errors.

#figure(
  ruled(
    5, align: (left,) + (right,) * 4,
    ("First row of", "Plain mean", "Fast mean", "Plain sd", "Fast sd"),
    table-of("shortcuts").map(row => (
      label(reading(row.case, s.reading)),
      ..("plain_mean", "fast_mean", "plain_sd", "fast_sd").map(key => with-error(row.at(key), row.at(key + "_stderr"))),
    )),
  ),
  caption: [The plain algorithm and the fast one, on the same data.],
)

#plot("zakai", "properties")[Example 1. Dashed: the slowest rate that would pass.] <zk-properties>

== The paper's figures

We know the six figures from their captions only. Each of ours shows the first data set of its case.

#plot("zakai", "figure_1")[The paper's Figure 1: Example 1.]
#plot("zakai", "figure_2")[Its Figure 2: the posterior in Example 1, for $theta = 0$.]
#plot("zakai", "figure_3")[Its Figure 3: Example 2.]
#plot("zakai", "figure_4")[Its Figure 4: the posterior in Example 2, Case A.]
#plot("zakai", "figure_5")[Its Figure 5: Example 3.]
#plot("zakai", "figure_6")[Its Figure 6: the posterior in Example 3, Case A.]

#verdict-table("zakai")
