#import "lib.typ": *
#let rules = run.rules
#let seeds = csv("../docs/seeds.csv")
#let moved = seeds.slice(1).filter(row => row.slice(1).dedup().len() > 1)
#let statements = rows("statements")

= How a claim is judged <methods>

== Checks and verdicts

We listed every theorem, lemma, proposition, remark and numbered formula of the five papers:
#statements.len() statements. #statements.filter(row => row.claims != "").len() of them are covered by
the #published.len() claims that we judge. Each of the others is a definition, a quoted classical result
or a step that a claim implies, and the list says which.

A claim is a set of checks, and its verdict is computed from them by rules that are the same for
all five papers. A number after ± is one standard error.

/ A formula: meets an oracle that shares no code with it (a spectral integral, a dense Gaussian
  law, an ODE solver) at several parameter points. It holds at a relative difference of
  #num(rules.formula_tolerance).
/ A limit: is followed along a ladder of at least four sizes. It holds if the last
  #percent(rules.confidence) Monte Carlo interval of measured ÷ predicted lies within
  $1 plus.minus #rules.limit_margin$. It fails if that interval lies wholly outside, unless the
  ladder is still closing in quickly. A limit of moments is judged by the mean square and the shape
  $EE|e| slash sqrt(EE e^2)$ of the errors $e$, and a limit in law by their quantiles, or by those moments where
  they settle too, which asks more.
/ A rate: is the slope of a log-log ladder, and holds if its interval lies within
  #rules.slope_margin of the claimed slope. Where the claim is a bound, a faster fall also holds.
/ A bias, a correlation or a probability: holds within #rules.absolute_margin.
/ A printed table: is rerun at its printed size. Each mean and spread is compared using the
  sampling error of both sides, at a level of #percent(rules.table_level) for the whole table.

A claim is #badge("reproduced") if every check holds as printed, #badge("corrected") if one fails
and a stated correction passes them all, #badge("not-reproduced") if one fails and no small
correction saves it, and otherwise #badge("inconclusive"). When a paper gives an ingredient
correctly in one place and misprints it in another, the misprint is a claim of its own and the
theorem is run with the correct form. When the only form is wrong, the theorem is run both ways, and is
at best corrected.

Intervals are narrowed by regression on control variates, such as the squared score at the true
parameter less its predictable variation. A control's mean must be known without the claim under test.
Errors of a process that learns until $tau$ may be scaled by $t - tau$, which is equivalent to $t$ in the limit.

== Planted errors

A check that holds is worth little until it has been seen to fail. So each one is judged again, on the
same measurements, with the paper's side falsified: a constant is scaled, an exponent shifted, or a term
of a recursion changed. The false value goes wherever the true one does, control variates included. An
error is caught when the whole interval leaves the margin, in both directions unless the claim is a
bound. A check that catches no error stops the run.

Of the #deciding.len() checks that hold and bear on a verdict, #deciding.filter(check => not is-weak(check)).len()
catch an error of #percent(weak) or less. The other #deciding.filter(is-weak).len() are listed in
@weak-checks. The margin itself sets a floor: no limit can catch an error smaller than
#percent(rules.limit_margin).

== The spectral extension

#include "spectral.typ"

== The limits of simulation

Monte Carlo error could move a verdict. From each check's distance to its threshold, taking the checks as
independent, we put the chance that a new seed moves any verdict at
#percent(1 - claims.map(row => 1 - float(row.seed_risk)).product()). That figure takes the standard errors as known. It is too
low for Table II of the Zakai paper, where they hang on rare outliers (@zakai). The published run has seed #run.seed. In
full runs with #(seeds.first().len() - 2) other seeds,
#if moved == () [no verdict moved] else [every verdict stood but #moved.map(row => row.first()).join(", ")].
The margins above have never changed. Ladders, numbers of replicates and some of the statistics compared were
chosen after pilot runs, to bring that chance down.

A simulation at a few parameter points can refute a theorem, but cannot prove it. Uniformity over
compact sets is tested only in the hidden AR paper, at a few points, and tightness only in the ergodic OU paper, by a
fourth moment. Continuous-time models are sampled at a finite step, and
measured again on the same paths at half that step.

The corrections were derived twice, by separate runs of a language model. The second run was given the paper
and the place to look, and saw neither the first derivation nor our code. The two agreed.

We worked from machine conversions of the papers, two of them preprints. A slip that we report
may be the conversion's, or may be gone from the journal's version.
