ar-riccati:
  source: (26), (27)
  statement: The filter's variance γ(t) tends to γ*.
ar-innovations:
  source: §3
  statement: The innovations are independent standard normals.
ar-moments:
  source: Lemma 1, Remark 2
  statement: S₁, S₂, S₃ tend to Φ₁, Φ₂, Φ₃ at rate 1/√T, normally.
  evidence: ladders
ar-mme-single:
  source: §2.1-2.4, Remark 3
  statement: The moment estimators of f, b, a and σ² have risk O(1/T).
  evidence: ladders
ar-mme-pair:
  source: (20), (21)
  statement: The moment estimator of (a, f) has risk O(1/T).
  as_printed: a = (S₁ + S₂ − σ²)/(S₁ − 2σ²) and f² = (S₁(1 + a) − 2σ²)/(2b²).
  correction: a = (S₁ + 2S₂)/(S₁ − 2σ²) and f² = (S₁ − 2σ²)(1 + a)/(2b²).
  evidence: ladders
ar-mme-triple:
  source: §2.6, Remark 4
  statement: The moment estimators of (a, f, σ²) and of the other pairs have risk O(1/T).
  as_printed: f = S₃(1 + a)/(b²a(a − 1)).
  correction: The expression given for f is f². It needs a ≠ 0.
  evidence: ladders
ar-mme-filter-start:
  source: (48)
  statement: Eq. (48) is the consistent estimator (19).
  as_printed: b² = (S₁ + σ²)(1 + a)/(2f²).
  correction: Read −2σ² for +σ².
  evidence: ladders
ar-identifiability:
  source: Remark 4
  statement: Of f and b only the product can be estimated.
ar-fisher-b:
  source: (32)
  statement: The Fisher information on b.
ar-fisher-f:
  source: (33)
  statement: The Fisher information on f.
ar-fisher-a:
  source: (34)
  statement: The Fisher information on a.
  as_printed: I = (2Q + Ṗ²)/(2P), where Q has a²Γ²/(P²(1 − a²)) for E M², and ΓP + σ²Ṗ in Ḃ.
  correction: E M² = B²/(1 − a²), E ṀM = (a E M² + ḂB)/(1 − aA), and I = Q/P + Ṗ²/(2P²).
ar-fisher-matrix:
  source: (36), Remark 6
  statement: The cross term of the information on (f, a), and the information on σ².
  as_printed: The cross term is (2P²K + Ṗ(a)Ṗ(f))/(2P³), and Ḃ in a has ΓP + aṖ.
  correction: The last term of (36) is over 2P², not 2P³, and Ḃ in a has aσ²Ṗ for aṖ.
ar-side-formulas:
  source: §3.2, §5, (44)
  statement: Γ, the second form of the information on b, and the slope of γ*.
  as_printed: Γ has 4b²σ² under the root; I = Ṗ²/(f²P) [a²σ⁴/(P² − a²σ⁴) + 1/(2P)]; (44) has 4f²b² + 4σ²(1 + a²).
  correction: Γ has 4f²b²σ² under the root; I = (Ṗ/P)²[a²σ⁴/(P² − a²σ⁴) + 1/2]; (44) has no factors of 4.
ar-contrast:
  source: proof of Theorem 2
  statement: G(ϑ, ϑ₀) is the expected loss of log-likelihood per observation.
  as_printed: G = E(M − M₀)²/2 + (1 + ln x − x)/2, where x = P(ϑ₀)/P(ϑ).
  correction: Divide the first term by P(ϑ), and change the sign of the second.
ar-one-step-b:
  source: Theorem 1
  statement: The one-step process for b is normal and efficient at t = vT.
  evidence: ladders
ar-one-step-others:
  source: Remark 7
  statement: So are the one-step processes for f, a and σ².
  as_printed: The step for a divides by (34).
  correction: For a, use the corrected (34).
  evidence: ladders
ar-one-step-pair:
  source: (39)
  statement: So is the one-step process for (f, a).
  as_printed: The step starts from (20) and (21), and uses (34) and (36).
  correction: Use the corrected (20), (21), (34) and (36).
  evidence: ladders
ar-learning-interval:
  source: §4
  statement: Any δ in (1/2, 1) serves; the excess risk is that of second-order theory, which vanishes.
  evidence: efficiency_map
ar-recurrent:
  source: (54)
  statement: The recurrent form equals (49).
ar-lan:
  source: (40), (41)
  statement: The model is locally asymptotically normal.
  evidence: ladders
ar-mle-bayes:
  source: Theorem 2
  statement: The MLE and the Bayes estimator are normal and efficient.
  evidence: ladders
ar-adaptive-risk:
  source: Theorem 3
  statement: Started from (19), the adaptive filter has t·E(m* − m)² tending to S*².
  evidence: ladders
ar-adaptive-others:
  source: Remark 9
  statement: The adaptive filter is efficient for f, a, σ² and (f, a) too.
  as_printed: The filter runs on those one-step processes.
  correction: For a and (f, a), use the corrected (20), (21), (34) and (36).
  evidence: ladders
ar-adaptive-normality:
  source: Remark 10
  statement: √t(m* − m) is normal in the limit.
  evidence: quantiles
ar-lower-bound:
  source: Theorems 4, 5
  statement: S*² is the minimax bound, and the adaptive filter attains it.
  evidence: ladders
