"""The multi-sum mode."""
