"""The jobs behind the multi-sum mode.

The window imports these modules and unpickles their results, so the engine is imported only inside ``run``.
"""
