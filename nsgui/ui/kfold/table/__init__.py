"""The Table pane."""
