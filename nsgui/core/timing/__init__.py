"""Timing the k-fold algorithms against each other. Everything here is measured or fitted, and none of it is exact."""
