"""Evaluating a file of k-fold sums in the window."""
