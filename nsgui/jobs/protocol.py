"""What a job is, and the four ways in which it can end."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeAlias, TypeVar

from nsgui.core.errors import NestedSumError

T_co = TypeVar("T_co", covariant=True)
Report: TypeAlias = Callable[[Any], None]


class Job(Protocol[T_co]):
    def run(self, report: Report, /) -> T_co:
        """Do the work in the child. ``report`` sends a partial result ahead of the final one."""


@dataclass(frozen=True, slots=True)
class Started:
    """The child has the job."""


@dataclass(frozen=True, slots=True)
class Partial:
    value: Any


@dataclass(frozen=True, slots=True)
class Finished(Generic[T_co]):
    value: T_co


@dataclass(frozen=True, slots=True)
class Failed:
    """The job refused its input."""

    error: NestedSumError

    @property
    def message(self) -> str:
        return self.error.message


@dataclass(frozen=True, slots=True)
class Cancelled:
    message: str = "Stopped."


@dataclass(frozen=True, slots=True)
class Crashed:
    """The child died, or met a fault of ours."""

    message: str


Unfinished: TypeAlias = Failed | Cancelled | Crashed
Outcome: TypeAlias = Finished[T_co] | Failed | Cancelled | Crashed
