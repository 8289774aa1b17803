sn-mle-law:
  source: (11)
  statement: The MLE of the initial value is exactly N(ϑ, ε²/I).
  evidence: ladders
sn-mle-recurrent:
  source: (12), (13)
  statement: The recurrent form equals (11).
sn-filter-risk:
  source: (14), (15)
  statement: The adaptive filter's risk is ε²Φ²/I.
  evidence: ladders
sn-filter-error-form:
  source: after (15)
  statement: The filter's error is a stochastic integral of fγ*/σ.
  correction: The integrand is f(s)Φ(0, s)/σ(s).
  evidence: ladders
sn-lower-bound:
  source: §2.1.1
  statement: The Bayes filter has the same limit, so no filter does better.
  evidence: ladders
sn-preliminary-rate:
  source: §2.1.2
  statement: The moment and minimum distance estimators converge at rate ε^(2/3).
  evidence: ladders
sn-one-step:
  source: Proposition 1, (21)
  statement: The one-step process has a two-dimensional normal limit, with ṁ or with ẏ.
  evidence: ladders
sn-one-step-process:
  source: (22)
  statement: Its covariance across time is that of η, and it has a recurrent form.
  evidence: ladders
sn-initial-value:
  source: (27)
  statement: The filter's start can be written without a stochastic integral, with kernel A′ + B′.
  correction: The kernel is B′ − AB.
sn-adaptive-filter:
  source: Theorem 1, (28)
  statement: The adaptive filter's error over ε tends to the process (28).
  correction: Drop the last term of (28), which is of order ε after scaling.
  evidence: ladders
sn-riccati:
  source: §2.2.1
  statement: The closed form of γ from d²/ε², which is within O(ε²) of γ*.
sn-random-mme:
  source: Proposition 2
  statement: The moment estimator has a Cauchy limit, which is normal once multiplied by y₀.
  evidence: ladders
sn-random-mme-shrinking:
  source: (32)
  statement: With shrinking times, ln(1/ε) ε^(−2/3) times the error has a limit.
  correction: Divide by the logarithm.
  evidence: ladders
sn-random-filter-limit:
  source: (35), §2.2.1
  statement: m(ϑ, τ)/y₀ tends to exp(ϑ₀τ), and ṁ(τ)/y₀ to τ exp(ϑ₀τ).
  correction: ṁ(τ)/y₀ tends to G = ∫ exp(ϑ₀s) sinh(rs)/sinh(rτ) ds over (0, τ), and (35) keeps the term (ϑ − ϑ₀)G.
  evidence: ladders
sn-random-mle:
  source: Remark 2
  statement: The model is locally mixed normal, with the information of the limit of ṁ, and the MLE has a Cauchy limit.
  evidence: ladders
sn-random-one-step:
  source: §2.2.1
  statement: y₀(ϑ* − ϑ)/ε tends to N(0, 1/J), where y₀²J is the limit of the empirical information.
  evidence: ladders
sn-random-adaptive:
  source: Proposition 3
  statement: The adaptive filter's error is of order ε, with a limit free of y₀.
  as_printed: The filter starts at τ, from the preliminary estimate.
  correction: Start the filter at some τ* > τ from the one-step estimate, as Theorem 1 does.
  evidence: ladders
