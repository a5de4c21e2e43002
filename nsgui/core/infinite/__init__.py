"""Multi-sums with infinite bounds, or with constants such as π in them.

Limits are taken innermost first. Each infinite sum is cut off at N and expanded for large N, with the indices
outside it held fixed. Its limit is a combination of *finite* multi-sums in those indices, with nested sums at
infinity as coefficients, and takes its place in the sum around it. `conversion.convert_infinite` is the way in.
"""
