"""Text in and text out. Internal."""
