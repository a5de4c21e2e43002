"""Keeping work: the File menu, the running copy that survives a crash, and the window's preferences."""
