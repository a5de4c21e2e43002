"""The functions that `nsgui` exports: they read the input, call the core and return plain Python."""
