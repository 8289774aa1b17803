mr-ergodic:
  source: §IV
  statement: For a constant α, the example is ergodic and meets the assumptions.
  correction: It is ergodic only if αθ < 0.
mr-girsanov:
  source: (2)-(4)
  statement: μ may be dropped from the drift, so that the data follow (4).
  evidence: ladders
mr-riccati:
  source: (10), (11)
  statement: Eq. (11) solves the Riccati equation from γ = 0.
  as_printed: Eq. (11) leads with m in its numerator and its denominator.
  correction: Both leading m's should be 1.
mr-steady-gain:
  source: (12)
  statement: The solution of (10) tends to γ(θ).
mr-filter-error:
  source: (9), (13)
  statement: γ is the filter's mean squared error.
  evidence: filters
mr-innovation:
  source: (14)
  statement: The filter's innovation is a Wiener process.
mr-increments:
  source: Lemma 2
  statement: The moments of order 2p of the increments of (15) scale as (t − s)^p.
  evidence: ladders
mr-consistency:
  source: Theorem 1, (17)
  statement: The estimator is consistent.
  evidence: estimators
mr-discrete:
  source: Theorem 2, (31)
  statement: So is the estimator from discrete data.
  correction: Restoring the α that (31) drops gives (17), which is not consistent either.
  evidence: estimators
mr-normality:
  source: Theorem 3
  statement: The estimator is normal about the true θ, with the stated variance.
  evidence: ladders
mr-repair:
  source: ours
  statement: The grid filter's MLE and its one-step version are unbiased and efficient, with valid intervals.
  evidence: repair
