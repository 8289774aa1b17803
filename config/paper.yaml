# The published run. schema.json describes each key; another config file overrides any of them.
seed: 1

rules:
  confidence: 0.95
  limit_margin: 0.1
  slope_margin: 0.1
  absolute_margin: 0.02
  formula_tolerance: 1.0e-8
  table_level: 0.01

hidden_ar:
  batches: 12
  models:
    reference: {persistence: 0.7, state_sd: 1.0, noise_var: 1.0, gain: 1.0}
    contrast: {persistence: -0.5, state_sd: 0.8, noise_var: 0.6, gain: 1.5}
  formula_points:
    - {persistence: -0.5, state_sd: 0.8, noise_var: 0.6, gain: 1.5}
    - {persistence: 0.95, state_sd: 0.3, noise_var: 2.0, gain: 0.7}
    - {persistence: 0.3, state_sd: 2.0, noise_var: 0.4, gain: 1.2}
    - {persistence: 0.7, state_sd: 1.3, noise_var: 1.7, gain: 0.9}
  intervals:
    persistence: [-0.95, 0.95]
    state_sd: [0.2, 3.0]
    noise_var: [0.1, 4.0]
    gain: [0.2, 4.0]
  delta: 0.75
  delta_map: [0.5, 0.6, 0.7, 0.75, 0.8, 0.9]
  fractions: [0.25, 0.5, 1.0]
  window: 1000
  radius: 0.2
  long: {replicates: 600, ladder: [1000, 10000, 100000, 1000000]}
  short: {replicates: 8000, ladder: [100, 400, 1600, 6400]}
  neighbourhood: {replicates: 300, ladder: [500, 4000, 32000, 256000]}

ergodic_ou:
  batches: 10
  model: {rate: 0.6, state_sd: 0.8, noise_var: 0.25, gain: 1.3}
  formula_points:
    - {rate: 2.5, state_sd: 1.7, noise_var: 3.0, gain: 0.4}
    - {rate: 0.15, state_sd: 0.5, noise_var: 0.7, gain: 2.2}
  intervals:
    rate: [0.2, 2.0]
    state_sd: [0.2, 2.5]
    gain: [0.1, 4.0]
  steps_per_unit: 4
  delta: 0.75
  two_step_delta: 0.5
  three_step_delta: 0.3333333333333333
  fractions: [0.25, 0.5, 1.0]
  window: 1000
  long: {replicates: 500, ladder: [400, 3200, 25600, 204800]}
  variation: {replicates: 1000, ladder: [10, 100, 1000, 10000]}
