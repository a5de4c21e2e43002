"""Exact nested sums.

The names in ``__all__`` are the whole public interface. Every submodule is internal.
"""

from nsgui.core.errors import (
    DivergenceError,
    InputError,
    LimitError,
    NestedSumError,
    PoleError,
    UnsupportedError,
)

__all__ = [
    "DivergenceError",
    "InputError",
    "LimitError",
    "NestedSumError",
    "PoleError",
    "UnsupportedError",
]
