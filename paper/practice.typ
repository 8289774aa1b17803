#import "lib.typ": *
#let s = settings("extension")
#let online(method, T) = {
  let row = pick("extension/tables/online", model: 0, method: method, T: T, of: "joint")
  with-error(row.ratio, row.stderr)
}
#let common = rows("extension/tables/common")
#let (short, long) = (s.online.lengths.first(), s.online.lengths.last())

= Which estimator to use <practice>

== An online estimator for everyday sizes

The papers' one-step process linearises once, at a noisy start. Ours fits the first few hundred
observations exactly, and then moves its point of linearisation to the latest estimate each time
the series has grown by a tenth, discounting information gathered at earlier points. This is a form of
recursive Fisher scoring, and alone it can stay near a poor start. So a bank of Kalman filters also keeps
the exact likelihood of the whole past on a fixed grid of memory and signal-to-noise ratio. At each move
we interpolate it, and start again from its maximum if that is clearly higher. Time and memory are constant.

We estimate $(a, b, sigma^2)$ of the hidden autoregression together, and measure the joint risk
$T EE e^top I e slash 3$, whose bound is 1. At $a = #s.online.target.persistence$ and $T = #short$ it
is #online("online", short) for the online estimator and #online("mle", short) for the MLE. For the
paper's process, kept inside its parameter set, it is #online("one-step", short). At $T = #long$ ours is
#online("online", long). Our target of #s.online.target_ratio is #verdict("ex-online").

#let ratios(id) = span(checks(id, form: "printed").map(row => float(row.measured)))
Over all the models in the figure, at $T = #long$, its risk is #ratios("ex-online-mle") times the
MLE's on the same series; our target of #s.online.mle_ratio is #verdict("ex-online-mle"). When the first values
are made constant, quiet, shifted or alternating, the ratio is #ratios("ex-online-recovery"), and the
same target is #verdict("ex-online-recovery"). It forgets nothing, so a bad start biases it as much as it does the MLE.

#plot("extension", "online")[Joint risk for three parameters, with $b = 1$. The online estimator stays beside the
  MLE in every model, while in most of them the one-step process is far above both at these lengths.]

== Intervals on short series

On a series of the length that most people have, the estimate plus or minus two standard errors
misses the truth far too often. A fit's intervals therefore come from a posterior, with arcsine
priors on the persistence and on the signal's share of the variance. For the mean the prior leans
to a long memory, by an amount that we set on other draws. Our claim, that every interval of level
#s.coverage.level covers with probability #s.coverage.floor or more, is #verdict("ex-coverage"). The price is
width, most of all where the signal is faint.

#let coverage = rows("extension/tables/coverage")
#let percent(value) = str(calc.round(100 * float(value)))
#figure(
  ruled(
    8, align: (left,) + (right,) * 7,
    ("Model", $T$, $a$, "Share", "Memory", $b$, $sigma^2$, "Mean"),
    coverage.chunks(4).map(case => (
      upper(case.first().model), case.first().T, case.first().persistence, case.first().share,
      ..case.map(row => [#percent(row.coverage) (#percent(row.wald_coverage)) \ #num(row.width, digits: 2) (#num(row.wald_width, digits: 2))]),
    )),
  ),
  caption: [Coverage in per cent and, below it, the median width; Wald's are in brackets. The series have
    variance 1, and $a$ is the persistence over the mean step. A coverage has a standard error of at most
    #num(100 * calc.max(..coverage.map(row => float(row.coverage_stderr))), digits: 2) points.],
)

== On common data

An integrated OU process with unit gain and noise is a case of the ergodic OU paper's model, of the
Zakai paper's, and of the mean-reversion paper's. We estimate its rate, #s.common.rate, from the same
#s.common.replicates paths by each. Algorithm 6.3 uses its exact reversed process, and Wei's filter is
run at each trial value.

#figure(
  ruled(
    1 + 2 * s.common.lengths.len(), align: (left,) + (right,) * (2 * s.common.lengths.len()),
    ("Estimator", ..s.common.lengths.map(T => ([Bias, $T = #T$], [Risk ÷ bound])).flatten()),
    common.map(row => row.method).dedup().map(method => (
      method,
      ..common.filter(row => row.method == method).map(row => (with-error(row.relative_bias, row.bias_stderr), with-error(row.ratio, row.stderr))),
    )),
  ),
  caption: [Relative bias, and mean squared error over the Cramér-Rao bound.],
)

- For a linear model, use the exact MLE. It is the most accurate, and cheap at any length that fits in memory.
- If the data cannot be kept, use the online estimator, and heed its warnings.
- For a nonlinear model, use the grid filter: its MLE on a long record, its posterior on a short one.
- The one-step processes need a good start and a very long record. Algorithm 6.3 works if its cells
  are small against the noise of one window and the process never reaches a boundary, but the grid
  filter is more accurate.

