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
  batches: 18
  model: {rate: 0.6, state_sd: 0.8, noise_var: 0.25, gain: 1.3}
  formula_points:
    - {rate: 2.5, state_sd: 1.7, noise_var: 3.0, gain: 0.4}
    - {rate: 0.15, state_sd: 0.5, noise_var: 0.7, gain: 2.2}
  intervals:
    rate: [0.2, 2.0]
    state_sd: [0.2, 2.5]
    gain: [0.1, 4.0]
  delta: 0.75
  pair_delta: 0.8
  two_step_delta: 0.5
  three_step_delta: 0.3333333333333333
  fractions: [0.5, 0.75, 1.0]
  window: 1000
  long: {replicates: 320, steps_per_unit: 4, ladder: [800, 6400, 51200, 409600]}
  multi_step: {replicates: 300, steps_per_unit: 1, ladder: [2000, 20000, 200000, 2000000]}
  variation: {replicates: 1000, ladder: [10, 100, 1000, 10000]}

small_noise:
  batches: 4
  steps_per_unit: 20
  gain: {level: 1.2, amplitude: 0.3, frequency: 2.0}
  noise_sd: {level: 0.9, amplitude: -0.25, frequency: 1.3}
  state_sd: {level: 0.7, amplitude: 0.4, frequency: 3.0}
  drift: {level: 0.8, amplitude: 0.5, frequency: 1.7}
  initial_value:
    replicates: 10000
    epsilons: [1.0e-1, 1.0e-2, 1.0e-3, 1.0e-4]
    times: [0.5, 1.5, 3.0]
    radius: 0.1
  joint:
    replicates: 10000
    epsilons: [1.0e-3, 1.0e-5, 1.0e-7, 1.0e-9]
    times: [2.25, 3.0]
    learning: 1.0
    restart: 1.5
    start: 0.6
    start_interval: [0.1, 3.0]
    theta: 0.5
    theta_interval: [-1.0, 1.5]
  random_start:
    replicates: 14000
    epsilons: [1.0e-3, 1.0e-5, 1.0e-7, 1.0e-9]
    times: [2.0, 3.0]
    learning: 1.0
    restart: 1.5
    gain: 1.0
    noise_sd: 1.0
    state_sd: 1.0
    start_sd: 1.0
    theta: 0.5
    theta_interval: [0.05, 1.5]
    shrinking: [0.25, 0.75]
