"""The step player, which knows nothing of what a step's picture is."""
