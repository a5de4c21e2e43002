"""Random infinite sums against PARI/GP: python -m tests.benchmarks.infinite_random [COUNT [FIRST_SEED]]"""

import sys
import time
from collections import Counter

import nsgui
from tests.core.infinite.random_sums import random_case, verdict


def main(count=300, first=1000):
    tally, seconds = Counter(), []
    for seed in range(first, first + count):
        case, start = random_case(seed), time.process_time()
        try:
            outcome = verdict(case)
        except nsgui.NestedSumError as error:
            outcome = f"refused ({type(error).__name__})"
        seconds.append(time.process_time() - start)
        tally[outcome] += 1
        if outcome not in ("value", "pole", "diverges") or seconds[-1] > 3:
            print(f"{seed}: {outcome}, {seconds[-1]:.1f} s: {case.text} at {case.at}", flush=True)
    seconds.sort()
    print(dict(tally), f"median {seconds[count // 2]:.3f} s, slowest {seconds[-1]:.1f} s of CPU")
    return tally["wrong"]


if __name__ == "__main__":
    sys.exit(bool(main(*map(int, sys.argv[1:]))))
