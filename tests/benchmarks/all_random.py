"""Random finite sums of every kind against plain loops.

Run as ``python -m tests.benchmarks.all_random [COUNT [FIRST_SEED [KIND …]]]``. An interrupt prints the tally so far.
A sum that takes over `SECONDS` of CPU, with its loops, is counted as cut off.
The first four kinds take ten times as long as the others, so by default each comes once in `PLAIN_ROUNDS` rounds.
"""

import signal
import sys
from collections import Counter
from contextlib import suppress
from functools import partial
from itertools import cycle

from nsgui import NestedSumError
from tests.benchmarks import multisum_random, pieces_random
from tests.core import everyday_sums
from tests.core.multisum.random_sums import random_sum as multisum
from tests.core.telescoping import random_sums as telescoping
from tests.notation.random_loops import formula_mismatches, sample

SECONDS = 3
PLAIN_ROUNDS = 6


class CutOff(BaseException):
    pass


def loop_nest(seed):
    try:
        return "WRONG" if formula_mismatches(*sample(seed, is_plain=True)) else "right"
    except NestedSumError as error:
        return "WRONG" if "fault in nsgui" in str(error) else "refused"


KINDS = {
    "pieces": pieces_random.outcome_of,
    "multisum": lambda seed: multisum_random.outcome_of(*multisum(seed)),
    "binomials": lambda seed: telescoping.verdict(telescoping.random_sum(seed)),
    "loops": loop_nest,
    "kfold": everyday_sums.kfold_verdict,
    **{f"plain-{family}": partial(everyday_sums.verdict, family) for family in everyday_sums.FAMILIES},
}
MIXTURE = [*list(KINDS)[:4], *list(KINDS)[4:] * PLAIN_ROUNDS]


def cut_off(*_):
    raise CutOff


def outcome_of(kind, seed):
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
        try:
            return KINDS[kind](seed)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    except CutOff:
        return "cut off"
    except Exception as error:
        return f"WRONG: {error!r}"


def main(count=100_000, first=100_000, *kinds):
    signal.signal(signal.SIGVTALRM, cut_off)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    tally, seeds = Counter(), dict.fromkeys(KINDS, int(first))
    with suppress(KeyboardInterrupt):
        for _, kind in zip(range(int(count)), cycle(kinds or MIXTURE)):
            outcome = outcome_of(kind, seeds[kind])
            if is_wrong := outcome.lower().startswith("wrong"):
                print(f"{kind} {seeds[kind]}: {outcome[:300]}", flush=True)
            tally[kind, "wrong" if is_wrong else outcome.partition(":")[0]] += 1
            seeds[kind] += 1
    for (kind, outcome), number in sorted(tally.items()):
        print(f"{number:7} {kind}: {outcome}")
    return any(outcome == "wrong" for _, outcome in tally)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
