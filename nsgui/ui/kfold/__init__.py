"""The k-fold mode: its inputs, its value and its panes."""
