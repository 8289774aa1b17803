ex-online:
  source: ours
  statement: The online estimator's joint risk for three parameters is within the target factor of the Cramér-Rao bound.
  evidence: online
