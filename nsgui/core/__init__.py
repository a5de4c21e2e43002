"""Exact mathematics, with no input or output. Internal."""
