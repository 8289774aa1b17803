#import "lib.typ": *
#let rules = run.rules

= How a claim is judged

A claim is a set of checks, and its verdict is computed from them by rules that are the same for
all five papers.

/ A formula: meets an oracle that shares no code with it (a spectral integral, a dense Gaussian
  law, an ODE solver) at several parameter points. It holds at a relative difference of
  #num(rules.formula_tolerance).
/ A limit: is followed along a ladder of at least four sizes. It holds if the last
  #num(100 * rules.confidence)% Monte Carlo interval of measured ÷ predicted lies within
  $1 plus.minus #rules.limit_margin$. It fails if that interval lies wholly outside, unless the
  ladder is still closing in quickly. A normal limit must also have the right shape,
  $EE|e| slash sqrt(EE e^2) = sqrt(2 slash pi)$. Limits without moments are judged by quantiles.
/ A rate: is the slope of a log-log ladder, and holds if its interval lies within
  #rules.slope_margin of the claimed slope. Where the claim is a bound, a faster fall also holds.
/ A correlation or a probability: holds within #rules.absolute_margin.
/ A printed table: is rerun at its printed size. Each mean and spread is compared using the
  sampling error of both sides, at a level of #num(100 * rules.table_level)% for the whole table.

A claim is #badge("reproduced") if every check holds as printed, #badge("corrected") if one fails
and a stated correction passes them all, #badge("not-reproduced") if one fails and no small
correction saves it, and otherwise #badge("inconclusive"). When a paper gives an ingredient
correctly in one place and misprints it in another, the misprint is a claim of its own and the
theorem is run with the correct form. When the only form is wrong, the theorem is run both ways.

Intervals are narrowed by regression on the squared score at the true parameter less its
predictable variation. Where a poor start matters we add powers of the preliminary statistic, less their
means. These controls have mean zero whatever the paper says, so they cannot lend a prediction to
the measurement. Errors of a process that learns until $tau$ are scaled by
$t - tau$, which is equivalent to $t$ in the limit. A number after ± is one standard error.

The published run has seed #run.seed. The repository keeps the verdicts of full runs with other
seeds, and a test fails if one differs from a verdict that we publish as settled.

We worked from machine conversions of the papers, two of them preprints. A slip that we report
may be the conversion's, or may be gone from the journal's version.
