"""Jobs that end in each possible way. The child imports them, so they live outside the test modules."""

import os
from dataclasses import dataclass

from flint import fmpz


@dataclass(frozen=True)
class Echo:
    value: object

    def run(self, report):
        print("noise on standard output")
        report("half")
        return self.value


@dataclass(frozen=True)
class Raise:
    error: BaseException

    def run(self, report):
        raise self.error


class HugePower:
    """One call into FLINT that lasts for many seconds, and holds the interpreter's lock."""

    def run(self, report):
        report(os.getpid())
        return (fmpz(3) ** 3_000_000_000).bit_length()


class Exhaust:
    """FLINT asks for more memory than the process may have, and aborts."""

    def run(self, report):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        return (fmpz(1) << 2**34).bit_length()
