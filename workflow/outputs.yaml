# What each paper's check and plot rules write, with captions.
every paper:
  tables:
    claims: The paper's rows of results/claims.csv.
    checks: Every check behind those verdicts.
hidden_ar:
  tables:
    ladders: Every rung of every ladder.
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
    ladders: Every rung of every ladder.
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
    ladders: Every rung of every ladder.
    quantiles: QQ points at the top of each ladder.
    halving: Each result at the sampling step and at half of it.
  figures:
    fixed_start: The estimators and filters of §2.1 against their limits.
    random_start: The estimators and filters of §2.2 against their limits.
zakai:
  tables:
    ladders: Every rung of every ladder.
    printed_tables: Tables I-III as printed, as rerun, and by the exact posterior on the same data.
    readings: Some rows under each reading of Algorithm 6.3.
    exact_posteriors: The exact posterior on many data sets.
    shortcuts: The fast algorithm beside the plain one.
    lattice: The mean that rounding to the nearest cell predicts for Table I.
    paths: The curves of Figures 1, 3 and 5.
    densities: The curves of Figures 2, 4 and 6.
  figures:
    figure_1: Example 1, estimates of the state and of θ.
    figure_2: Example 1, the posterior of θ at four times.
    figure_3: Example 2, estimates of the state and of θ.
    figure_4: Example 2, the posterior of θ at four times.
    figure_5: Example 3, estimates of the state and of θ.
    figure_6: Example 3, the posterior of θ at four times.
    tables: The means of Tables I-III, printed, rerun and exact.
    properties: The exponent, continuity and convergence.
mean_reversion:
  tables:
    ladders: Every rung of every ladder.
    quantiles: QQ points of the repaired estimators.
    halving: Each result at the time step and at half of it.
    filters: Mean squared error of the paper's filter, the extended one and the optimal one.
    estimators: The paper's estimator along a ladder, under each reading, with its limit.
    contrasts: The contrast functions, measured and from theory.
    repair: Bias, variance and coverage of the consistent estimators and of the EKF's.
  figures:
    contrasts: The contrast (17) under each reading, with its maximum.
    estimators: The paper's estimator along a ladder of T.
    repair: The consistent estimators beside the EKF quasi-likelihood.
extension:
  tables:
    online: Risk of the one-step process, the online estimator and the MLE over the bound.
    common: Seven estimators of one rate on the same data.
  figures:
    online: The online estimator beside the one-step process and the MLE.
