"""The Timing pane. Its model lives as long as the window; its chart is built when first seen."""
