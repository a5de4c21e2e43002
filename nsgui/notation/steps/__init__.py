"""Derivations in words and formulas, one step at a time."""
