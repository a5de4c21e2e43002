"""Workbooks: a window's inputs, history and timing sweeps, as versioned JSON."""
