#import "lib.typ": *
#let s = settings("ergodic_ou")

= The hidden Ornstein-Uhlenbeck process

Kutoyants (2019) observes $dif X = a Y dif t + sigma dif W$, with
$dif Y = -f Y dif t + b dif V$ hidden. The plan is that of the last chapter, in continuous time. We
take $(a, b, f, sigma^2) = (#s.model.gain, #s.model.state_sd, #s.model.rate, #s.model.noise_var)$,
$delta = #s.delta$, and #s.long.replicates paths up to $T = #num(s.long.ladder.last(), digits: 4)$.

A computer has only samples of $X$. An Euler form of the paper's integrals is biased by the order
of the step, which swamps any check at the scale $T^(-1 slash 2)$. So we use the exact law of the
increments, #s.long.steps_per_unit to a unit of time, and compare with the information in the
sampled path. That tends to the paper's as the square of the step (@ou-details).
#halving("ergodic_ou")

#plot("ergodic_ou", "sample_path")[The recurrent system (3.6)-(3.8) on one path.]

== Formulas

With $r^2 = f^2 + a^2 b^2 slash sigma^2$, the filter that whitens $X$ has the transfer function
$(i omega + f) slash (i omega + r)$. The information on any two parameters $i$ and $j$ is therefore
$ I_(i j) = (dot(f)_i dot(f)_j) / (2f) - (dot(f)_i dot(r)_j + dot(r)_i dot(f)_j) / (f + r)
  + (dot(r)_i dot(r)_j) / (2r). $
This gives the paper's three informations, and the matrices that §6.1 needs. Two slips remain.
Solving $S = hat(Phi)(a)$ gives $a^2 = f^3 (S - sigma^2) slash [b^2 (e^(-f) - 1 + f)]$, where §5 has
$a$ and $e^f$. And $dot(m)$ in §4 is an OU process with rate $A$ and diffusion $b a slash (sigma A)$,
so its variance is $b^2 a^2 slash (2 sigma^2 A^3)$: half of $q$.

#plot("ergodic_ou", "details")[The preliminary estimator of $a$, standardised errors, and the share
  of the information that sampling loses.] <ou-details>

== The one-step processes

Theorem 1 is #verdict("ou-one-step-f"). Eq. (3.4) divides the score by $t$ and (4.3) by
$t - T^delta$. The first form is the second, mixed with the preliminary estimate in the proportion
$T^delta slash t$. It thus keeps some of the learning interval's information, and costs nothing
when the start is good: at $t = T$ its risk is #ratio("ou-one-step-f", "printed", "f at 1T, over t")
times $1 slash (t I)$, where the second has #ratio("ou-one-step-f", "context", "f at 1T, over t − τ")
times the larger $1 slash ((t - T^delta) I)$. Given the same start, the MLE takes about
#measured("ou-mle-equivalence", "printed", "passes of the filter for the MLE") passes of the filter
to the one-step estimator's one. For two parameters (#verdict("ou-pair")) we learn for longer, with
$delta = #s.pair_delta$.

The error of the process is $I^(-1) M_t slash t$ for a martingale $M$ with variance $I t$. So the
$zeta_T (tau)$ of §6.3 tends to $W(tau) slash tau$, with covariance $1 slash max(tau_1, tau_2)$. It
is $tau zeta_T (tau)$ that tends to a Wiener process.

#plot("ergodic_ou", "variance_ladders")[Risks over their limits, at $t = T$.]

== The adaptive filter

The paper asks how (3.6)-(3.8) behaves. As in the last chapter, $t EE(hat(m) - m)^2$ tends to
$EE dot(m)^2 slash I$. Here $I = a^2 EE dot(m)^2 slash sigma^2$, so the limit is simply
$sigma^2 slash a^2$, whatever $f$ and $b$ are. We measure
#measured("ou-adaptive-filter", "printed", "t × mean squared error") against
#predicted("ou-adaptive-filter", "printed", "t × mean squared error"). The estimate must be kept in
$Theta$, since (3.8) takes the wrong root when it is negative.

== Shorter learning intervals

These need longer paths: #s.multi_step.replicates up to $T = #num(s.multi_step.ladder.last())$, at
#s.multi_step.steps_per_unit sample to a unit of time. At $delta = #s.two_step_delta$ one step
fails, with #ratio("ou-two-step", "context", "one step") times the largest risk that would pass. The
two-step process keeps $dot(m)$ at the preliminary estimate, so its bias is the cube of that
estimate's error and its excess risk is of order $T^(1 - 3 delta)$. That vanishes, but slowly: the
risk is still #ratio("ou-two-step", "printed", "two steps, printed") times the bound, and the verdict
is #verdict("ou-two-step"). Taking $dot(m)$ afresh costs nothing more, and gives
#ratio("ou-two-step", "context", "two steps").

The text only names the three-step process. Ours repeats the scoring step three times, with
$dot(m)$ afresh, at $delta = #num(s.three_step_delta)$. A few starts are then so poor that three
steps do not recover, and they decide every moment. The claim is convergence in law, so we compare
median errors with those of the efficient score:
#measured("ou-three-step", "printed", "median error over the efficient one")
(#verdict("ou-three-step")). Neither process is recurrent, since each time needs a new pass.

#verdict-table("ergodic_ou")
