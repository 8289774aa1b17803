#import "lib.typ": *
#let s = settings("hidden_ar")
#let model(p) = $(#p.persistence, #p.state_sd, #p.gain, #p.noise_var)$
#let map(delta, T) = num(pick("hidden_ar/tables/efficiency_map", delta: delta, T: T).ratio)
#let (shortest, longest) = (s.long.ladder.first(), s.long.ladder.last())

= The hidden autoregression

Kutoyants (2025; we checked the preprint) observes $X_t = f Y_(t-1) + sigma w_t$, where
$Y_t = a Y_(t-1) + b v_t$ is hidden. A moment estimate $macron(theta.alt)$ from the first
$tau = T^delta$ points is corrected by one scoring step, and the resulting process
$theta.alt^star_t$ drives the Kalman filter. We use two models,
$(a, b, f, sigma^2) = #model(s.models.reference)$ ("reference") and #model(s.models.contrast)
("contrast"), with $delta = #s.delta$ and #s.long.replicates paths of each.

#plot("hidden_ar", "sample_path")[One path of the reference model, with $b$ unknown.]

== The moment estimators

Lemma 1 (#verdict("ar-moments")) gives, with $u = f^2 b^2 slash (1 + a)$, the limits
$Phi_1 = 2u + 2 sigma^2$ and $Phi_2 = u(a - 1) - sigma^2$. Hence $Phi_1 + 2 Phi_2 = 2 a u$ and
$Phi_1 - 2 sigma^2 = 2u$, so that
$ a^* = (S_1 + 2 S_2) / (S_1 - 2 sigma^2), quad f^(*2) = ((S_1 - 2 sigma^2)(1 + a^*)) / (2 b^2). $
The printed (20) has $S_1 + S_2 - sigma^2$ on top, and tends to $(1 + a) slash 2$. In §2.6 the
expression for $f$ is that of $f^2$, which goes unnoticed at $f = 1$, and (48) has $+sigma^2$ where
(19) rightly has $-2 sigma^2$.

#plot("hidden_ar", "moment_risks")[Risk of three moment estimators in the contrast model.]

== The information

Write $Gamma = f^2 gamma_*$, $P = sigma^2 + Gamma$, $A = a sigma^2 slash P$ and
$B = a Gamma slash sqrt(P)$. The prediction $M = f m$ and its derivative in $a$ obey
$M_t = a M_(t-1) + B zeta_t$ and $dot(M)_t = A dot(M)_(t-1) + M_(t-1) + dot(B)_a zeta_t$, with
$dot(B)_a = (Gamma P + a sigma^2 dot(P)_a) slash P^(3 slash 2)$. Stationarity gives
$ EE M^2 = B^2 / (1 - a^2), quad EE dot(M) M = (a EE M^2 + dot(B)_a B) / (1 - a A), quad
  Q = (EE M^2 + dot(B)_a^2 + 2 A EE dot(M) M) / (1 - A^2), $
and $I_a = Q slash P + dot(P)_a^2 slash (2 P^2)$. The printed (34) has other powers of $P$: in the
reference model it is #num(pick("hidden_ar/tables/information", model: "reference", entry: "a").printed, digits: 5),
and Whittle's integral is #num(pick("hidden_ar/tables/information", model: "reference", entry: "a").whittle, digits: 5).
In the same way the cross term (36) is $K slash P + dot(P)_a dot(P)_f slash (2 P^2)$. For $b$ the
term in $M_(t-1)$ is absent, which leaves (32) and, rearranged, the form of §5:
$I_b = (dot(P) slash P)^2 [A^2 slash (1 - A^2) + 1 slash 2]$. Differentiating (27) gives (44)
without its factors of 4. In the proof of Theorem 2, the expected loss of log-likelihood is
$EE(M - M_0)^2 slash (2P) + (x - 1 - ln x) slash 2$ with $x = P_0 slash P$; the printed $G$ has the
second term's sign reversed. The argument stands once that is mended.

== How long "asymptotically" takes

Theorem 1 is #verdict("ar-one-step-b"). A scoring step from $macron(b)$ leaves a bias
$c(macron(b) - b)^2$, and $macron(b)$ is nearly normal with variance $V slash tau$, so
$ (t - tau) I_b dot EE(b^star_t - b)^2 approx 1 + 3 c^2 V^2 I_b (t - tau) slash tau^2. $
We compute $c$ and $V$ from the spectral density. The excess is of order $T^(1 - 2 delta)$: it
vanishes for every $delta > 1 slash 2$, but slowly near that end. No ladder could reach the limit
there, so we judge the choice of $delta$ against this expansion (#verdict("ar-learning-interval")).
At $T = #num(longest)$, $T I_b$ times the risk is #map(s.delta_map.at(1, default: s.delta_map.first()), longest) for
$delta = #s.delta_map.at(1, default: s.delta_map.first())$.

#plot("hidden_ar", "efficiency_map")[Risk of the one-step estimate of $b$ over the Cramér-Rao
  bound. A small $delta$ pays for a poor start, a large one for the points that it discards.]

The same effect is far larger for the persistence. The paper's statistics use differences of $X$,
which carry little information on a positive $a$. With the corrected information, the risk of
$a^star$ at $T = #num(longest)$ is #ratio("ar-one-step-others", "corrected", "a, v = 1, contrast")
times its bound in the contrast model, but
#ratio("ar-one-step-others", "corrected", "a, v = 1, reference") times in the reference model.
Subtracting the bias that theory assigns to each start removes nearly all of that, and leaves
#ratio("ar-one-step-others", "context", "a less its bias, reference"). So we have no reason to
doubt Remark 7 (#verdict("ar-one-step-others")) or (39) (#verdict("ar-one-step-pair")) as limits, once corrected, but our ladders cannot show them.

#plot("hidden_ar", "variance_ladders")[Risk over the inverse information, in the reference model
  unless named. A limit holds when the last interval lies in the grey band.]

== The adaptive filter

To first order $m^star_t - m_t = dot(m)_t^top (theta.alt^star_t - theta.alt)$. The first factor
depends on the last few observations and the second on all of them, so they become independent:
$ t EE(m^star_t - m_t)^2 -> tr(I^(-1) EE dot(m) dot(m)^top). $
For $b$ this is the $S^(star 2)$ of Theorem 3 (#verdict("ar-adaptive-risk")), and it supplies the
limits that Remark 9 leaves to the reader. It also shows that the error is a _product_ of two
independent normal variables, so Remark 10 is #verdict("ar-adaptive-normality"). The shape statistic
is #measured("ar-adaptive-normality", "printed", "shape, reference"), against $2 slash pi$ for a
product and $sqrt(2 slash pi)$ for a normal law. The kurtosis is
#measured("ar-adaptive-normality", "context", "kurtosis, reference"), and a product's is 9.

#plot("hidden_ar", "filter_risk")[Risk of the adaptive filter over its bound. On the right, $b$ is
  drawn within #s.radius of its reference value; no filter beats the Bayes filter there.]

#plot("hidden_ar", "qq")[Standardised errors at the top of their ladders.]

#verdict-table("hidden_ar")
