"""The PolySum pane."""
