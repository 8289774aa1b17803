# The same rules at small sizes. Most verdicts on limits are inconclusive here.
hidden_ar:
  batches: 1
  window: 100
  long: {replicates: 60, ladder: [1000, 2000, 4000, 8000]}
  short: {replicates: 200, ladder: [100, 200, 400, 800]}
  neighbourhood: {replicates: 40, ladder: [500, 1000, 2000, 4000]}

ergodic_ou:
  batches: 1
  window: 50
  long: {replicates: 60, ladder: [400, 800, 1600, 3200]}
  multi_step: {replicates: 60, ladder: [400, 800, 1600, 3200]}
  variation: {replicates: 50, ladder: [10, 50, 100, 500]}

small_noise:
  batches: 1
  initial_value: {replicates: 200}
  joint: {replicates: 100}
  random_start: {replicates: 200}
