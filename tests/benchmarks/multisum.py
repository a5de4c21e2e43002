"""Multi-sums beside plain loops and PARI/GP: `python -m tests.benchmarks.multisum`. Needs `gp`.

Times are CPU times, and the best of several rounds counts. A conversion includes reading, the check against plain
loops, and printing.
"""

import subprocess
import time

from flint import fmpq

from nsgui import PoleError, convert
from tests.cases import load

DOUBLE_SUM = "sum(sum(1/((n-x+1)*(x+y+1)), y, 1, x), x, 1, n)"
PRIME = 2**127 - 1


def best_of(rounds, work):
    """The least time, and the result."""
    times = []
    for _ in range(rounds):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def printed(text):
    try:
        return str(convert(text))
    except PoleError as error:
        return error.message


def conversions():
    print("Converting the cases (targets: 0.3 s for a double sum, 2 s for a triple sum)")
    for case in load("finite"):
        seconds, formula = best_of(3, lambda case=case: printed(case["input"]))
        print(f"  {seconds:7.3f} s {len(formula):4} characters  {case['input']}")


def looped(n):
    total = fmpq(0)
    for x in range(1, n + 1):
        total += sum((fmpq(1, (n - x + 1) * (x + y + 1)) for y in range(1, x + 1)), fmpq(0))
    return total


def against_loops(n=2000):
    result = convert(DOUBLE_SUM)
    loops, expected = best_of(1, lambda: looped(n))
    alone, value = best_of(5, lambda: result.at(n))
    whole, _ = best_of(5, lambda: convert(DOUBLE_SUM).at(n))
    assert (value.numerator, value.denominator) == (expected.p, expected.q)
    print(f"The double sum at n = {n:,} (target: 100×)")
    print(f"  loops over FLINT fractions {loops:8.3f} s")
    print(f"  nsgui, the value alone     {alone:8.3f} s {loops / alone:6.0f}×")
    print(f"  nsgui, with the conversion {whole:8.3f} s {loops / whole:6.0f}×")


def against_pari(n=10**6):
    program = f'gettime(); h = harmonic({n}); printf("%d %d", gettime(), numerator(h) % {PRIME})'
    runs = [
        subprocess.check_output(["gp", "-q", "-f", "-s", "1G"], input=program, text=True).split()
        for _ in range(3)
    ]
    pari = min(int(milliseconds) for milliseconds, _ in runs) / 1000
    own, value = best_of(3, lambda: convert("H(n)").at(n))
    assert value.numerator % PRIME == int(runs[0][1])
    print(f"H({n:,}) (target: 1.5×)")
    print(f"  PARI, harmonic             {pari:8.3f} s")
    print(f"  nsgui, with the conversion {own:8.3f} s {pari / own:6.1f}×")


if __name__ == "__main__":
    conversions()
    against_loops()
    against_pari()
