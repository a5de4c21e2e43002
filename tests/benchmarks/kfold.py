"""k-fold sums beside PARI/GP and SymPy: `python -m tests.benchmarks.kfold`. Needs `gp`, and Linux for memory.

Each contender runs in a new process, in alternating rounds, and its best time counts. Reading the input and
printing the result are not timed. Results are compared modulo a large prime.
"""

import re
import subprocess
import sys
import timeit
from pathlib import Path
from typing import NamedTuple

from flint import fmpz

from nsgui import nested_sum
from nsgui.core.timing.floating import bcbts as float_bcbts
from nsgui.reports.timing.sweep import dense_polynomial

PRIME = 2**127 - 1
ROUNDS = 15
ROUND_SECONDS = 15
"""A slow contender sits out the rounds that would take it past this."""
PATIENCE_SECONDS = 30


class Outcome(NamedTuple):
    seconds: float
    megabytes: float
    residue: int


def launch(command, program):
    """Run a program that prints its seconds, its result's residue and its status; None if it takes too long."""
    try:
        ended = subprocess.run(
            command, input=program, text=True, capture_output=True, timeout=PATIENCE_SECONDS
        )
    except subprocess.TimeoutExpired:
        return None
    peak = re.search(r"VmHWM:\D*(\d+)", ended.stdout)
    assert peak, ended.stderr
    seconds, residue = ended.stdout.split()[:2]
    return Outcome(float(seconds), int(peak[1]) / 1024, int(residue))


def python(setup, work, residue="result", repeat=True):
    """Quick work is repeated for a fifth of a second, since gp's clock counts milliseconds."""
    program = f"""
import time
{setup}
start, calls = time.perf_counter(), 0
while not calls or ({repeat} and time.perf_counter() - start < 0.2):
    result, calls = {work}, calls + 1
print((time.perf_counter() - start) / calls, int({residue}) % {PRIME}, open('/proc/self/status').read())
"""
    return lambda: launch([sys.executable, "-"], program)


def pari(setup, work, residue="result", repeat=True):
    program = f"""
{Path(__file__).with_name("kfold.gp").read_text()}
{setup};
start = getwalltime(); calls = 0;
until (!{int(repeat)} || getwalltime() - start >= 200, result = {work}; calls++);
seconds = (getwalltime() - start) / 1000 / calls;
printf("%.9f %d %s", seconds, ({residue}) % {PRIME}, readstr("/proc/self/status"));
"""
    return lambda: launch(["gp", "-q", "-f", "-s", "8G"], program)


SYMPY_SETUP = """
from sympy import Poly, summation, symbols
x, i = symbols("x i")
def by_summation(f, a, b, k):
    for _ in range(k):
        f = summation(f.subs(x, i), (i, a, x))
    return f.subs(x, b)
"""


def ours(degree, b, k):
    return python(f"import nsgui; f = {dense_polynomial(degree)}", f"nsgui.nested_sum(f, 1, {b}, {k})")


def sum_contenders(degree, b, k, *, with_slow):
    f, arguments = dense_polynomial(degree), f"(f, 1, {b}, {k})"
    scripts = ("differences", "series", "sumformal") if with_slow else ("differences", "series")
    contenders = {"nsgui": ours(degree, b, k)}
    contenders |= {f"PARI, {name}": pari(f"f = Polrev({f})", f"by_{name}{arguments}") for name in scripts}
    if with_slow:
        setup = f"{SYMPY_SETUP}\nf = Poly({f[::-1]}, x).as_expr()"
        contenders["SymPy"] = python(setup, f"by_summation{arguments}", repeat=False)  # It caches.
    return contenders


def closed_form_contenders():
    at_three = "sum(c * 3**power for power, c in enumerate(result.coefficients))"
    return {
        "nsgui, with its import": python(
            "", "__import__('nsgui').closed_form('x^10000')", at_three, repeat=False
        ),
        "PARI, sumformal": pari("", "sumformal(x^10000)", "subst(result, x, 3)", repeat=False),
    }


def compare(title, contenders):
    best = {}
    for round_number in range(ROUNDS):
        for name, contender in contenders.items():
            if round_number == 0 or (best[name] and best[name].seconds * round_number < ROUND_SECONDS):
                best[name] = min(filter(None, [best.get(name), contender()]), default=None)
    own = next(iter(best.values()))
    assert {outcome.residue for outcome in best.values() if outcome} == {own.residue}, (
        f"{title}: results differ"
    )
    print(title)
    for name, outcome in best.items():
        if outcome is None:
            print(f"  {name:24} over {PATIENCE_SECONDS} s")
        else:
            ratio = outcome.seconds / own.seconds
            print(
                f"  {name:24} {outcome.seconds:10.3g} s {ratio:10.1f}× {outcome.megabytes:7.0f} MB",
                flush=True,
            )


def compare_with_floats():
    f = dense_polynomial(5)
    calls = (lambda: nested_sum(f, 1, 100, 4), lambda: float_bcbts(f, 1, 100, 4))
    assert abs(calls[1]() / calls[0]() - 1) < 1e-12
    exact, floats = (min(timeit.repeat(call, number=2000, repeat=9)) / 2000 for call in calls)
    print(f"  {'BCBTS on NumPy floats':24} {floats:10.3g} s {floats / exact:10.1f}×")


def compare_with_one_product():
    f = dense_polynomial(5)
    value = fmpz(nested_sum(f, 1, 10**18, 10**5))
    high, low = divmod(value, fmpz(1) << value.bit_length() // 2)
    calls = (lambda: nested_sum(f, 1, 10**18, 10**5), lambda: high * low)
    rounds = [[timeit.timeit(call, number=1) for call in calls] for _ in range(ROUNDS)]
    whole, product = map(min, zip(*rounds, strict=True))
    print(f"  nsgui takes {whole / product:.1f}× one product of the answer's halves (target 5×)")


def show_scaling():
    print("One size ten times as large, against the growth of the answer")
    base = (300, 10**18, 10_000)
    for title, sizes in (
        ("degree 300, b = 10^18, k = 10,000", base),
        ("degree 3,000", (3000, *base[1:])),
        ("b = 10^19", (300, 10**19, 10_000)),
        ("b = 10^180", (300, 10**180, 10_000)),
        ("k = 100,000", (*base[:2], 100_000)),
        ("k = 1,000,000", (*base[:2], 1_000_000)),
    ):
        outcome = min(ours(*sizes)() for _ in range(3))
        digits = nested_sum(dense_polynomial(sizes[0]), 1, *sizes[1:]).bit_length() * 0.30103
        print(f"  {title:36} {outcome.seconds:8.3g} s {outcome.megabytes:5.0f} MB {digits:12,.0f} digits")


def main():
    compare("degree 5, b = 100, k = 4", sum_contenders(5, 100, 4, with_slow=True))
    compare_with_floats()
    compare("degree 100, b = 10^18, k = 100", sum_contenders(100, 10**18, 100, with_slow=True))
    compare("degree 5, b = 10^18, k = 10^5", sum_contenders(5, 10**18, 10**5, with_slow=False))
    compare_with_one_product()
    compare("degree 1,000, b = 10^18, k = 1,000", sum_contenders(1000, 10**18, 1000, with_slow=False))
    compare("degree 3,000, b = 10^6, k = 10", sum_contenders(3000, 10**6, 10, with_slow=False))
    compare("closed form of the sum of x^10000, cold", closed_form_contenders())
    show_scaling()


if __name__ == "__main__":
    main()
