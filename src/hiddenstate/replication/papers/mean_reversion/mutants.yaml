# Real faults in the methods, each with the claim whose verdict it must move.
- name: the gain takes α without its sign
  file: mean_reversion/filters.py
  old: 'as_number("lipschitz", lipschitz) * model.alpha'
  new: 'as_number("lipschitz", lipschitz) * abs(model.alpha)'
  claim: mr-riccati
- name: the gain takes the mean of g for that of g²
  file: mean_reversion/filters.py
  old: 'noise = law.expect(evaluate("g", model.g, law.x) ** 2)'
  new: 'noise = law.expect(evaluate("g", model.g, law.x))'
  claim: mr-riccati
- name: the option steady is ignored
  file: mean_reversion/filters.py
  old: "math.inf) if steady else"
  new: "math.inf) if False else"
  claim: mr-steady-gain
- name: the paper's filter leaves α out of its drift
  file: mean_reversion/filters.py
  old: 'table = model.alpha * evaluate("f"'
  new: 'table = np.sign(model.alpha) * evaluate("f"'
  claim: mr-filter-error
- name: the optimal filter reports a second moment as its variance
  file: mean_reversion/filters.py
  old: "steps.second_moment[0] - steps.mean[0] ** 2"
  new: "steps.second_moment[0]"
  claim: mr-filters
- name: the invariant density loses the 2 in its exponent
  file: mean_reversion/invariant.py
  old: "(2 * drift(points) / noise**2)"
  new: "(drift(points) / noise**2)"
  claim: mr-ergodic
- name: the estimator never leaves its start
  file: mean_reversion/estimators.py
  old: "centre + score / information / (1 + attempt // 4)"
  new: "centre"
  claim: mr-repair
