"""The conversion of multi-sums into nested sums, after Anzai and Sumino."""
