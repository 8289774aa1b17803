#import "lib.typ": *
#let names = (
  hidden_ar: "Hidden AR", ergodic_ou: "Ergodic OU", small_noise: "Small noise",
  zakai: "Robust Zakai", mean_reversion: "Mean reversion",
)

#pad(x: 1.2cm, top: 0.6em, text(size: 9.8pt)[
  *Abstract.* Five papers estimate the parameters of a partly observed system while filtering its
  hidden state, and only one of them reports a simulation. We check #published.len() of their
  claims: #count("reproduced") are reproduced, #count("corrected") hold after a stated correction,
  #count("not-reproduced") are not reproduced and #count("inconclusive") are inconclusive. The
  one-step estimators of the three linear papers do reach their bounds, but several formulas need
  mending, and the approach can be very slow: for an autoregression's persistence the risk is
  #ratio("ar-one-step-others", "corrected", "a, v = 1, reference") times the bound at
  #num(settings("hidden_ar").long.ladder.last()) observations. The adaptive filter's error is not
  normal but a product of two normals. The bias that the Zakai paper left open arises because its
  formula describes a process killed at a boundary. The mean-reversion estimator is not consistent:
  even when its filter follows the paper's own equation, it tends to
  #predicted("mr-consistency", "context", "drawn from (16), K = 2θ, setting 1") when the truth is
  #settings("mean_reversion").examples.first().theta. We give a consistent estimator in its place, and an
  online one that is efficient at everyday sizes.
])

= The five papers

Each paper has a hidden state that moves by a known law with unknown parameters, and is seen through
noise. The optimal filter needs the parameters, and the likelihood of the parameters needs the
filter. Three papers by Kutoyants break this circle for linear models, with a rough estimate and one
scoring step. Deck and Theting make the parameter part of the state. Wei replaces the filter by a
simple approximation.

#figure(
  ruled(
    5, align: (left,) + (right,) * 4,
    ("Paper", ..colours.keys().map(badge)),
    names.pairs().map(((paper, name)) => (name, ..colours.keys().map(verdict => str(count(verdict, paper: paper))))),
  ),
  caption: [Verdicts by paper.],
)

Every result here is computed by one workflow, and read into this text from its tables. Each chapter
keeps its paper's notation and equation numbers, so that it can be read beside the paper. The same
letter often means different things in two of them.

#figure(
  ruled(
    6,
    ("In the software", ..names.values()),
    (
      ([observation], $X$, $X$, $X$, $Y$, $Y$),
      ([hidden state], $Y$, $Y$, $Y$, $X$, $X$),
      ([`persistence`, `rate` or `drift`], $a$, $f$, $a(theta, t)$, $b(t, x, theta)$, $(alpha + mu) f(x, theta)$),
      ([`state_sd` or `diffusion`], $b$, $b$, $epsilon b(t)$, $sigma(t, x, theta)$, $g(x)$),
      ([`gain` or `observe`], $f$, $a$, $f(t)$, $h(x)$, $1$),
      ([`noise_var`, or `noise` squared], $sigma^2$, $sigma^2$, $epsilon^2 sigma^2 (t)$, $alpha^2$, $1$),
      ([the filter and its variance], $m, gamma$, $m, gamma$, $m, gamma$, $p_t$, $hat(X), gamma$),
      ([end of learning], $tau = T^delta$, $T^delta$, $tau$, [–], [–]),
    ),
  ),
  caption: [The five notations.],
)
