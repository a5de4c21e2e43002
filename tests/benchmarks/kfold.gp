\\ The k-fold sum in PARI/GP, three ways. Each takes a polynomial in x, and a <= b, k >= 1.

\\ What a user would type.
by_sumformal(f, a, b, k) = {
  for (i = 1, k, f = sumformal(f, 'x); f -= subst(f, 'x, a - 1));
  subst(f, 'x, b);
}

\\ For weights w_j = w_(j-1) * up(j)/down(j) with w_(lo-1) = 1: [prod up, prod down, prod down * sum v_j w_j].
splitting(v, up, down, lo, hi) = {
  if (lo == hi, my(u = up(lo)); return([u, down(lo), u * v[lo + 1]]));
  my(mid = (lo + hi) \ 2, l = splitting(v, up, down, lo, mid), r = splitting(v, up, down, mid + 1, hi));
  [l[1] * r[1], l[2] * r[2], l[3] * r[2] + l[1] * r[3]];
}

weighted(v, first, up, down) = {
  my(s = splitting(v, up, down, 1, #v - 1));
  first * (v[1] * s[2] + s[3]) / s[2];
}

values(f, a) = vector(poldegree(f) + 1, j, subst(f, 'x, a + j - 1));

\\ Newton's formula: S = sum of the j-th difference at a times C(m + k, k + j).
by_differences(f, a, b, k) = {
  my(v = values(f, a), m = b - a, d = vector(#v));
  for (j = 1, #d, d[j] = v[1]; if (#v > 1, v = v[2..#v] - v[1..#v - 1]));
  weighted(d, binomial(m + k, k), j -> m - j + 1, j -> k + j);
}

\\ S = sum of N_j C(m - j + n + k, n + k), with N(t) = (1 - t)^(n + 1) * sum f(a + j) t^j.
by_series(f, a, b, k) = {
  my(n = poldegree(f), m = b - a);
  my(N = Vecrev(Polrev(values(f, a)) * (1 - 'x)^(n + 1), 2 * n + 2)[1..n + 1]);
  weighted(N, binomial(m + n + k, n + k), j -> m - j + 1, j -> m - j + 1 + n + k);
}
