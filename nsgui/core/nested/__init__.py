"""Indefinite nested sums: their algebra, their normal form, their values and how they are written."""
