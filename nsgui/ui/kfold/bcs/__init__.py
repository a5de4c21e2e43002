"""The BCS pane."""
