#import "lib.typ": *

= The five papers

Each paper has a hidden state that moves by a known law with unknown parameters, and is seen through
noise. A _filter_ estimates the present state from the observations so far; for a linear Gaussian model the
best one is Kalman's. The filter needs the parameters, and the likelihood of the parameters needs the
filter. The five papers break this circle in three ways.

Three papers by Kutoyants treat linear models. A rough estimate is made on a short _learning interval_ at the
start of the record, and is then improved by one Fisher scoring step as data arrive. This _one-step process_ is
claimed to reach the Cramér–Rao bound, as the maximum likelihood estimator (MLE) does, but with no search.
Plugged into the Kalman filter, it gives an _adaptive filter_. Deck and Theting treat nonlinear models. They make
the parameter part of the state, and compute its posterior by Monte Carlo from the Zakai equation, which governs the
filter's unnormalised density. Wei replaces the filter by a simple approximation, and estimates from that.

Only Deck and Theting print numbers, so for the other four papers the experiments are ours to design.

Every result here is computed by one workflow, and read into this text from its tables. A name such as
#box(quiet[ar-fisher-a]) is a claim's, and the page `index.html` beside this report shows all of its checks. Each chapter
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
