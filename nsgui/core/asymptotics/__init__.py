"""Nested sums for large n: expansions in powers of n and log n, limits, and digits with proven bounds.

Everything rests on one identity, in `tails`: a nested sum is a combination, with constants as coefficients, of
*tails*, each of which is one exponential times a series in 1/n and log n.
"""
