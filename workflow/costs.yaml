hidden_ar:
  simulate: {jobs: 4, seconds: 30, mb: 1000}
  estimate: {jobs: 4, seconds: 30, mb: 1000}
  filter: {jobs: 4, seconds: 30, mb: 1000}
  check: {jobs: 4, seconds: 30, mb: 1000}
  plot: {jobs: 4, seconds: 30, mb: 1000}
ergodic_ou:
  simulate: {jobs: 4, seconds: 30, mb: 1000}
  estimate: {jobs: 4, seconds: 30, mb: 1000}
  filter: {jobs: 4, seconds: 30, mb: 1000}
  check: {jobs: 4, seconds: 30, mb: 1000}
  plot: {jobs: 4, seconds: 30, mb: 1000}
small_noise:
  simulate: {jobs: 4, seconds: 30, mb: 1000}
  estimate: {jobs: 4, seconds: 30, mb: 1000}
  filter: {jobs: 4, seconds: 30, mb: 1000}
  check: {jobs: 4, seconds: 30, mb: 1000}
  plot: {jobs: 4, seconds: 30, mb: 1000}
zakai:
  simulate: {jobs: 4, seconds: 30, mb: 1000}
  estimate: {jobs: 4, seconds: 30, mb: 1000}
  filter: {jobs: 4, seconds: 30, mb: 1000}
  check: {jobs: 4, seconds: 30, mb: 1000}
  plot: {jobs: 4, seconds: 30, mb: 1000}
mean_reversion:
  simulate: {jobs: 4, seconds: 30, mb: 1000}
  estimate: {jobs: 4, seconds: 30, mb: 1000}
  filter: {jobs: 4, seconds: 30, mb: 1000}
  check: {jobs: 4, seconds: 30, mb: 1000}
  plot: {jobs: 4, seconds: 30, mb: 1000}
extension:
  simulate: {jobs: 4, seconds: 30, mb: 1000}
  estimate: {jobs: 4, seconds: 30, mb: 1000}
  filter: {jobs: 4, seconds: 30, mb: 1000}
  check: {jobs: 4, seconds: 30, mb: 1000}
  plot: {jobs: 4, seconds: 30, mb: 1000}
