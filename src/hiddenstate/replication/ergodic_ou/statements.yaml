ou-sigma:
  source: §1
  statement: σ² is recovered from the quadratic variation.
  evidence: ladders
ou-identifiability:
  source: §1
  statement: Of a and b only the product can be estimated.
ou-riccati:
  source: §3
  statement: The closed form of γ(t), which approaches its limit exponentially.
ou-moments:
  source: §2, §6.1
  statement: S and R tend to Φ and Ξ.
  evidence: ladders
ou-preliminary-f:
  source: Proposition 1
  statement: The preliminary estimator of f has risk O(1/K).
  evidence: ladders
ou-preliminary-b:
  source: §4
  statement: So has that of b.
  evidence: ladders
ou-preliminary-a:
  source: §5
  statement: The preliminary estimator of a has risk O(1/K).
  as_printed: a = f³(S − σ²)/(b²(exp(f) − 1 + f)).
  correction: Take the square root, and read exp(−f) for exp(f).
  evidence: ladders
ou-fisher-f:
  source: §3
  statement: The Fisher information on f.
ou-fisher-b:
  source: §4
  statement: The Fisher information on b.
ou-fisher-a:
  source: §5
  statement: The Fisher information on a.
ou-derivative-variance:
  source: §4
  statement: The stationary variance of ṁ is q = b²a²/(σ²A³).
  correction: It is half of that, as the paper has it a few lines later.
ou-one-step-f:
  source: Theorem 1
  statement: The one-step process (3.4) for f is normal and efficient at each τT.
  evidence: ladders
ou-one-step-b:
  source: Proposition 2
  statement: So is the one-step process (4.3) for b.
  evidence: ladders
ou-one-step-a:
  source: §5
  statement: So is the one-step process for a, from a consistent start.
  evidence: ladders
ou-mle-equivalence:
  source: §3
  statement: The one-step estimator is as accurate as the MLE, at less cost.
  evidence: ladders
ou-adaptive-filter:
  source: (3.6)-(3.8)
  statement: The recurrent system tracks the true filter; we predict t·E(m̂ − m)² → σ²/a².
  evidence: ladders
ou-pair:
  source: §6.1
  statement: The construction extends to (f, b) and (f, a).
  evidence: ladders
ou-two-step:
  source: §6.2
  statement: The two-step process is efficient with δ in (1/3, 1/2].
  evidence: ladders
ou-three-step:
  source: §6.2
  statement: A three-step process is efficient with δ in (1/4, 1/3].
  evidence: ladders
ou-process-limit:
  source: §6.3
  statement: ζ tends to a Wiener process.
  correction: ζ has covariance 1/max(τ₁, τ₂); it is τ·ζ(τ) that tends to a Wiener process.
  evidence: ladders
