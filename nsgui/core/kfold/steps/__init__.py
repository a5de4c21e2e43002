"""The algorithms' working, kept for stepping through. Each record is made by the algorithm's own functions."""
