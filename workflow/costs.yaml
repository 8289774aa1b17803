# The costliest job of each stage in the published run. tools/job_costs.py writes this.
hidden_ar:
  simulate: {jobs: 6, seconds: 5, mb: 431}
  estimate: {jobs: 6, seconds: 7, mb: 466}
  filter: {jobs: 6, seconds: 4, mb: 541}
  check: {jobs: 1, seconds: 7, mb: 382}
  plot: {jobs: 1, seconds: 11, mb: 258}
ergodic_ou:
  simulate: {jobs: 14, seconds: 4, mb: 537}
  estimate: {jobs: 14, seconds: 7, mb: 881}
  filter: {jobs: 14, seconds: 2, mb: 308}
  check: {jobs: 1, seconds: 4, mb: 302}
  plot: {jobs: 1, seconds: 8, mb: 254}
small_noise:
  simulate: {jobs: 4, seconds: 1, mb: 289}
  estimate: {jobs: 4, seconds: 7, mb: 257}
  filter: {jobs: 4, seconds: 4, mb: 242}
  check: {jobs: 1, seconds: 6, mb: 311}
  plot: {jobs: 1, seconds: 6, mb: 247}
zakai:
  simulate: {jobs: 8, seconds: 0, mb: 255}
  estimate: {jobs: 8, seconds: 42, mb: 787}
  filter: {jobs: 8, seconds: 0, mb: 233}
  check: {jobs: 1, seconds: 1, mb: 322}
  plot: {jobs: 1, seconds: 7, mb: 250}
mean_reversion:
  simulate: {jobs: 4, seconds: 4, mb: 418}
  estimate: {jobs: 4, seconds: 32, mb: 507}
  filter: {jobs: 4, seconds: 3, mb: 423}
  check: {jobs: 1, seconds: 3, mb: 250}
  plot: {jobs: 1, seconds: 4, mb: 244}
extension:
  simulate: {jobs: 2, seconds: 2, mb: 337}
  estimate: {jobs: 2, seconds: 71, mb: 495}
  filter: {jobs: 2, seconds: 0, mb: 216}
  check: {jobs: 1, seconds: 0, mb: 226}
  plot: {jobs: 1, seconds: 2, mb: 242}
