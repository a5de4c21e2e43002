"""Letting FLINT use several cores, for the few steps where that pays."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_MOST_THREADS = 4
_LEAST_BITS = 2_000_000


@contextmanager
def threads_for(bits: float) -> Iterator[None]:
    """Share out multiplications that give results of that length. FLINT's setting is put back afterwards."""
    before = ctx.threads
    if bits < _LEAST_BITS or before > 1:
        yield
        return
    ctx.threads = min(os.cpu_count() or 1, _MOST_THREADS)
    try:
        yield
    finally:
        ctx.threads = before
