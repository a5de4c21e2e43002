"""The Ω matrix pane."""
