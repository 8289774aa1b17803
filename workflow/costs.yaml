# The costliest job of each stage in the published run. tools/job_costs.py writes this.
hidden_ar:
  simulate: {jobs: 6, seconds: 7, mb: 464}
  estimate: {jobs: 6, seconds: 16, mb: 520}
  filter: {jobs: 6, seconds: 2, mb: 698}
  check: {jobs: 1, seconds: 18, mb: 433}
  plot: {jobs: 1, seconds: 14, mb: 283}
ergodic_ou:
  simulate: {jobs: 14, seconds: 5, mb: 552}
  estimate: {jobs: 14, seconds: 14, mb: 829}
  filter: {jobs: 14, seconds: 3, mb: 442}
  check: {jobs: 1, seconds: 11, mb: 381}
  plot: {jobs: 1, seconds: 8, mb: 271}
small_noise:
  simulate: {jobs: 4, seconds: 4, mb: 285}
  estimate: {jobs: 4, seconds: 15, mb: 265}
  filter: {jobs: 4, seconds: 4, mb: 236}
  check: {jobs: 1, seconds: 21, mb: 401}
  plot: {jobs: 1, seconds: 7, mb: 271}
zakai:
  simulate: {jobs: 8, seconds: 1, mb: 256}
  estimate: {jobs: 8, seconds: 67, mb: 759}
  filter: {jobs: 8, seconds: 0, mb: 236}
  check: {jobs: 1, seconds: 16, mb: 667}
  plot: {jobs: 1, seconds: 9, mb: 263}
mean_reversion:
  simulate: {jobs: 4, seconds: 5, mb: 433}
  estimate: {jobs: 4, seconds: 29, mb: 502}
  filter: {jobs: 4, seconds: 4, mb: 527}
  check: {jobs: 1, seconds: 6, mb: 316}
  plot: {jobs: 1, seconds: 3, mb: 246}
linear:
  simulate: {jobs: 1, seconds: 12, mb: 459}
  estimate: {jobs: 1, seconds: 43, mb: 523}
  filter: {jobs: 1, seconds: 4, mb: 381}
  check: {jobs: 1, seconds: 1, mb: 240}
  plot: {jobs: 1, seconds: 6, mb: 254}
extension:
  simulate: {jobs: 2, seconds: 3, mb: 338}
  estimate: {jobs: 2, seconds: 90, mb: 487}
  filter: {jobs: 2, seconds: 0, mb: 219}
  check: {jobs: 1, seconds: 1, mb: 254}
  plot: {jobs: 1, seconds: 2, mb: 245}
