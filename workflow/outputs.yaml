# What each paper's check and plot rules write, besides the tables claims, checks and ladders.
hidden_ar:
  tables:
    quantiles: QQ points at the top of each ladder.
    efficiency_map: Risk of the one-step estimate of b over δ and T.
    information: The information as printed, beside Whittle's integral.
    sample_path: One path with its filters.
    nile: The fit to the Nile series.
  figures:
    sample_path: The adaptive filter and the one-step process on one path.
    moment_risks: Risk of three moment estimators, as printed and corrected.
    variance_ladders: Risk of the estimators over the Cramér-Rao bound.
    qq: Standardised errors against the normal law.
    filter_risk: Risk of the adaptive filter over its bound.
    efficiency_map: Risk of the one-step estimate of b over δ and T.
ergodic_ou:
  tables:
    quantiles: QQ points at the top of each ladder.
    halving: Each result at the sampling step and at half of it.
    information: The information in a sampled path, as the step shrinks.
    sample_path: One path with its filters.
  figures:
    sample_path: The recurrent system (3.6)-(3.8) on one path.
    variance_ladders: Risk of the estimators and of the adaptive filter over their limits.
    details: The preliminary estimator of a, QQ plots, and the information lost to sampling.
small_noise:
  tables:
    quantiles: QQ points at the top of each ladder.
    halving: Each result at the sampling step and at half of it.
  figures:
    fixed_start: The estimators and filters of §2.1 against their limits.
    random_start: The estimators and filters of §2.2 against their limits.
