"""Exact nested sums.

The names in ``__all__`` are the whole public interface. Every submodule is internal.
"""

from nsgui.api.convert import convert
from nsgui.api.kfold import nested_sum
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
    "convert",
    "nested_sum",
]
