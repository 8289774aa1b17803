zk-table-1:
  source: Table I, Figures 1, 2
  statement: The seven rows for Example 1, under one reading of the algorithm.
  evidence: printed_tables
zk-table-2:
  source: Table II, Figures 3, 4
  statement: The eight rows for Example 2, under the same reading.
  evidence: printed_tables
zk-table-3:
  source: Table III, Figures 5, 6
  statement: The eight rows for Example 3, on paths X₀ + sin(θW).
  correction: Draw the paths from sin(arcsin X₀ + θW), which solves (7.8).
  evidence: printed_tables
zk-example-3-solution:
  source: (7.8)
  statement: X₀ + sin(θW) solves (7.8).
  correction: sin(arcsin X₀ + θW) does, in the weak sense.
zk-example-3-bias:
  source: §7, final remark 4
  statement: In Example 3 the estimator is biased low.
  evidence: exact_posteriors
zk-example-3-density:
  source: (2.8) with (7.9)
  statement: In Example 3 the Feynman-Kac formula gives the conditional density of X.
zk-robust-form:
  source: Lemma 3.1, (6.6)
  statement: The two forms of the exponent agree as Δt shrinks.
  evidence: ladders
zk-recursive:
  source: Lemma 6.1
  statement: Restarting leaves the density unchanged.
zk-robust-path:
  source: Theorems 3.5, 5.2
  statement: The estimate is continuous in the observed path, step functions included.
  evidence: ladders
zk-robust-noise:
  source: Theorem 5.2
  statement: The estimate is continuous in α.
  evidence: ladders
zk-convergence:
  source: §7
  statement: In Example 1 it converges as R and the grid grow, and the density's variance goes as 1/R.
  evidence: ladders
zk-boundary:
  source: final remark 1
  statement: Mass piles at the edge when θ is outside [C, D].
zk-coverage:
  source: final remark 2
  statement: The posterior's peak holds the true θ, even in Example 3.
