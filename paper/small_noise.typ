#import "lib.typ": *
#let s = settings("small_noise")
#let (joint, random) = (s.joint, s.random_start)
#let end = "t = " + str(joint.times.last())

= Small noise and an unknown start

In Kutoyants (preprint), $dif X = f Y dif t + epsilon sigma dif W$ and
$dif Y = a Y dif t + epsilon b dif V$ on a fixed horizon, with $epsilon -> 0$ and $Y_0$ unknown. For
§2.1 we let $f$, $sigma$, $b$ and $a$ all vary in time, with $a$ nonlinear in $theta$. The ladders go
down to $epsilon = #num(joint.epsilons.last())$, with #joint.replicates paths or more at each rung.
Every predicted value solves an ODE in continuous time. #halving("small_noise")

== A fixed initial value

With only $Y_0$ unknown the likelihood is Gaussian, and all of §2.1.1 holds but for one display. The
filter's error is $Phi(0, t)$ times that of the MLE, so the integrand after (15) is
$f(s) Phi(0, s) slash sigma(s)$, not $f gamma_* slash sigma$.

With $theta$ unknown too, Proposition 1 is #verdict("sn-one-step"). Eq. (27) integrates
$integral Phi(s, t) B(s) dif X_s$ by parts. Since $partial_s Phi(s, t) = -A(s) Phi(s, t)$, the kernel
is $B' - A B$, not $A' + B'$.

In Theorem 1, the gain's error $delta_gamma$ is of order $epsilon$ and multiplies an innovation that
is of order $epsilon$ too. After division by $epsilon$ that term still vanishes, but (28) keeps it.
The limit is
$ xi(t) = Phi(tau_*, t) dot(y)(tau_*)^top eta_(tau_*)
  + integral_(tau_*)^t Phi(s, t) dot(a)(s) y_s eta_(2, s) dif s. $
As $eta_t = I_t^(-1) M_t$ for a martingale $M$ with variance $I_t$, the moments $EE xi M$ and
$EE xi^2$ solve linear ODEs. The measured variance is
#ratio("sn-adaptive-filter", "corrected", "filter at " + end) times this one, and
#ratio("sn-adaptive-filter", "printed", "filter at " + end) times that of (28). In both we start the
filter from the corrected (27), and read $tau_*$ for the $tau$ in (26), as the proof does.

#plot("small_noise", "fixed_start")[The estimators and filters of §2.1, at $t = T$.]

== A random initial value

Here $Y_0 = y_0 tilde cal(N)(0, d^2)$, and errors are divided by $y_0$, so their limits are of Cauchy
type. We judge two quantiles of each, at $theta.alt = #random.theta$, $tau = #random.learning$ and
$T = #random.times.last()$. Proposition 2 is #verdict("sn-random-mme"). Its limit is over
$t_2 - t_1$, which in Remark 1 is $(p_2 - p_1) slash ln(1 slash epsilon)$. So the error grows by the
logarithm, and (32) must divide by it.

The limit of the Riccati solution gives $Phi^*(s, t) = sinh r s slash sinh r t$. The derivative of
the filter obeys $dot(y)' = A dot(y) + y$, whence
$ dot(m)(t) slash y_0 -> G_t = integral_0^t (sinh r s) / (sinh r t) e^(theta.alt s) dif s. $
At $tau$ we measure #measured("sn-random-filter-limit", "corrected", "ṁ(τ)/y0"), where $G$ is
#predicted("sn-random-filter-limit", "corrected", "ṁ(τ)/y0") and the text's
$tau e^(theta.alt tau)$ is #predicted("sn-random-filter-limit", "printed", "ṁ(τ)/y0"). The same
integral is the term that (35) drops, which is not small unless $theta.alt = theta.alt_0$. With
$J = f^2 sigma^(-2) integral G^2$, Remark 2 is #verdict("sn-random-mle") and the one-step process is
#verdict("sn-random-one-step").

Proposition 3 starts the filter at $tau$, from the preliminary estimate. That start is wrong by the
order $epsilon^(2 slash 3)$, and the filter forgets it only by a fixed factor. The measured rate is
#measured("sn-random-adaptive", "printed", "median error"), not 1. Restarted at $tau_* > tau$ as in
Theorem 1, the rate is #measured("sn-random-adaptive", "corrected", "median error"), and the limit is
the $xi$ above, with the same variance for large and for small $|y_0|$.

#plot("small_noise", "random_start")[The estimators and filters of §2.2.]

#verdict-table("small_noise")
