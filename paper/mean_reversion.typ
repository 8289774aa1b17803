#import "lib.typ": *
#let s = settings("mean_reversion")
#let top = s.repair.ladder.last()
#let error(data, name) = num(pick("mean_reversion/tables/filters", setting: 1, data: data, filter: name).error)
#let limits = rows("mean_reversion/tables/estimators").filter(row => row.likelihood == "(17)" and float(row.T) == s.filtered.ladder.last())
#let numbered = range(1, s.examples.len() + 1)

= The mean-reversion filter

Wei observes $dif Y = X dif t + dif V$, with $dif X = (alpha + mu(X)) f(X, theta) dif t + g(X) dif W$.
The paper removes $mu$ by Girsanov's theorem, filters with a fixed gain $gamma(theta)$, and
maximises a likelihood (17) of the filter's own path. It has no simulations. We run its example at
$(alpha, epsilon, theta) =$ #s.examples.map(p => $(#p.alpha, #p.epsilon, #p.theta)$).join([, ]),
with $Theta$ from #s.interval.first() to #s.interval.last() times the truth.
#let steps = rows("mean_reversion/tables/halving")
#let changed = steps.filter(row => row.verdict != row.verdict_at_half_step).map(row => row.claim).dedup()
Halving the time step changes #if changed == () [none] else [#changed.len()] of the verdicts.

== The model and the filter

The invariant density of the example is proportional to
$exp{2 theta epsilon^(-2) (alpha sqrt(1 + x^2) + epsilon "arsinh" x)}$, which is finite only if
$alpha theta < 0$. Girsanov's theorem gives (4) under another measure, which depends on $theta$; the
data still follow (1). Eq. (11) solves the Riccati equation, but from $gamma_0 = 0$ only if both
leading $m$'s are 1.

The step from (8) to (10) bounds $alpha (X - hat(X))(f(X) - f(hat(X)))$ by
$K alpha (X - hat(X))^2$. For $alpha < 0$ the inequality goes the other way, so $gamma$ is a lower
bound on the error and not the error. In the first setting it is
#predicted("mr-filter-error", "printed", "K = 2θ, data from (1), setting 1"), while the filter's mean
squared error is #error("(4)", "(16), K = 2θ") on data from (4) and #error("(1)", "(16), K = 2θ") on
data from (1). There a standard extended Kalman filter has #error("(1)", "extended"), and the optimal
filter #error("(1)", "optimal"). As $hat(X)$ is not the conditional mean, $V^*$ is not a Wiener process.

== Where the proof stops holding

Grant all that, and let $hat(X)$ follow (16) exactly. The proof of Theorem 1 then holds up to (29),
but for taking the law of $hat(X)$ to be that of $X$. *It fails from (29) to (30).* For
$f = theta phi(x)$ the limit (29) is
$ alpha^2 EE phi^2 dot (theta theta_0 - theta^2 slash 2) slash gamma^2 (theta). $
Assumption 4 makes the numerator largest at $theta_0$, but says nothing of the weight
$1 slash gamma^2 (theta)$, which grows with $theta$. (Laws with different diffusion coefficients are
singular, so (17) is not a likelihood.) In the first setting the maximum is at
#predicted("mr-consistency", "context", "drawn from (16), K = 2θ, setting 1"), and we measure
#measured("mr-consistency", "context", "drawn from (16), K = 2θ, setting 1").

#plot("mean_reversion", "contrasts")[The contrast (17) per unit of time, with $K = 2 theta$.
  A large gain makes the filter sensitive to the time step, and halving the step narrows the gap to theory.]

On real data $hat(X)$ must be filtered, either once at the true $theta$, which no user could do, or
at each trial value. The joint stationary law of $(X, hat(X))$, from its Fokker-Planck equation,
gives the limit in each case. None is $theta_0$, although two errors can nearly cancel. The discrete
form (31) also drops $alpha$, and for $alpha < 0$ it runs to the lower end of $Theta$.

#figure(
  ruled(
    1 + s.examples.len(), align: (left,) + (right,) * s.examples.len(),
    ("Reading", ..numbered.map(k => "Setting " + str(k))),
    limits.filter(row => row.setting == "1").map(first => (
      first.reading,
      ..limits.filter(row => row.reading == first.reading).map(row => [#with-error(row.mean_over_theta, row.stderr) (#fixed(row.limit_over_theta))]),
    )),
  ),
  caption: [The mean of $hat(theta) slash theta_0$ at $T = #s.filtered.ladder.last()$, and (its limit from theory).],
)

#plot("mean_reversion", "estimators")[The paper's estimator as $T$ grows. Dotted: the limits from theory.]

The score of Theorem 3 has a mean that is not zero, so $sqrt(T)(hat(theta) - theta_0)$ diverges. The
estimator is normal about its own limit $psi(theta_0)$, with variance
$psi'^2 gamma^2 slash (alpha^2 EE phi^2)$. That is
#predicted("mr-normality", "context", "T × variance, setting 1") in the first setting, where we measure
#measured("mr-normality", "context", "T × variance, setting 1") and the theorem has
#predicted("mr-normality", "printed", "T × variance, setting 1").

== An estimator that works

The grid filter gives the likelihood of $Y$ itself. We maximise it, or take one scoring step from a
moment estimate that needs no filter. The information is the sum of the squared scores of the
increments. Over all settings, the MLE's risk is
#measured("mr-repair", "printed", "risk × information, MLE") times the inverse information, and its
intervals cover #measured("mr-repair", "printed", "coverage, MLE"). Our claim, with a margin of
#s.repair_margin on the risk, is #verdict("mr-repair"). The extended Kalman filter is nearly optimal
as a filter, but its likelihood is biased.

#figure(
  ruled(
    5, align: (left, left, right, right, right),
    ("Estimator", "Setting", "Relative bias", "Variance × information", "Coverage"),
    rows("mean_reversion/tables/repair").filter(row => float(row.T) == top).map(row => (
      row.method, row.setting, with-error(row.relative_bias, row.bias_stderr), with-error(row.variance_ratio, row.ratio_stderr), fixed(row.coverage),
    )),
  ),
  caption: [At $T = #top$, on #s.repair.replicates paths of each setting.],
)

#plot("mean_reversion", "repair", placement: none)[The estimators in the first setting, and their standardised errors.]

#verdict-table("mean_reversion")
