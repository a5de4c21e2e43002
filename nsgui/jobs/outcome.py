"""Turning whatever a piece of work does into an outcome."""

from collections.abc import Callable
from typing import TypeVar

from nsgui.core.errors import InputError, NestedSumError
from nsgui.jobs.protocol import Crashed, Failed, Finished, Outcome

T = TypeVar("T")

OUT_OF_MEMORY = "The computation ran out of memory. Try smaller inputs."


def outcome_of(work: Callable[[], T]) -> Outcome[T]:
    try:
        return Finished(work())
    except NestedSumError as error:
        return Failed(error)
    except OSError as error:
        return Failed(InputError(f"{error.filename}: {error.strerror}."))
    except Exception as error:
        return crash(error)


def crash(error: Exception) -> Crashed:
    """A fault of ours must reach the user as a message, not as a dead process."""
    if isinstance(error, MemoryError):
        return Crashed(OUT_OF_MEMORY)
    return Crashed(f"nsgui met an internal error ({type(error).__name__}: {str(error)[:200]}).")
