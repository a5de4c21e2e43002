"""The Formula pane."""
