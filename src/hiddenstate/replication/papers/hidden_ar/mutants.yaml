# Faults in the library, each of which must move the verdict on its claim.
- name: the start uses the whole series
  file: hidden_ar/estimators.py
  old: "estimate_by_moments(as_observations(x[..., :learning]), problem)"
  new: "estimate_by_moments(x, problem)"
  claim: ar-recurrent
- name: delta is ignored
  file: hidden_ar/estimators.py
  old: "learning_length(x.shape[-1], delta)"
  new: "learning_length(x.shape[-1], 0.75)"
  claim: ar-recurrent
- name: the Bayes estimate is the MLE
  file: hidden_ar/estimators.py
  old: "likelihood.posterior_means(x, law, problem, mode, prior)"
  new: "likelihood.posterior_means(x, law, problem, mode, prior)._replace(estimate=mode)"
  claim: ar-mle-bayes
- name: the information's off-diagonal is dropped
  file: core/kalman/steady.py
  old: "return SteadyMoments(information, "
  new: "return SteadyMoments(information * np.eye(information.shape[-1]), "
  claim: ar-fisher-matrix
- name: the information omits the innovations' variance
  file: core/kalman/steady.py
  old: " + outer(d_spread / spread, d_spread / spread) / 2"
  new: ""
  claim: ar-fisher-b
- name: the score omits the innovations' variance
  file: core/kalman/settled.py
  old: "(squares - steps) / 2]"
  new: "0 * steps]"
  claim: ar-recurrent
- name: the step scores the learning interval too
  file: core/kalman/one_step.py
  old: "(run.score - run.score[..., :1, :]) @ inverse"
  new: "run.score @ inverse"
  claim: ar-recurrent
- name: the adaptive filter reads the next estimate
  file: core/kalman/adaptive.py
  old: "process.estimates[..., :-1, :]"
  new: "process.estimates[..., 1:, :]"
  claim: ar-recurrent
- name: the steady variance lacks a factor under its root
  file: core/kalman/steady.py
  old: "np.sqrt(half**2 + loading**2 * determinant)"
  new: "np.sqrt(half**2 + determinant)"
  claim: ar-riccati
