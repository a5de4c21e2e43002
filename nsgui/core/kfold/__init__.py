"""k-fold sums: S(a, b, 0) = f(b) and S(a, b, k) = Σ_{i=a..b} S(a, i, k − 1).

Throughout, n is the degree of f and m = b − a. Each algorithm is a module with a `run` and a `cost`, and
`registry` lists them. They see only k ≥ 1 and b ≥ a; `evaluate` brings every sum to that form.
"""
