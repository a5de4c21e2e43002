"""Infinite sums: python -m tests.benchmarks.infinite

Each case runs in a process of its own, so that no table of relations is left over from another. The times are CPU
seconds from the text to the closed form and 50 digits, and include the imports that the case needs.
"""

import statistics
import subprocess
import sys

from tests.cases import load

_TIMED = """
import sys, time
import nsgui
{warm_up}
start = time.process_time()
try:
    {work}
except (nsgui.DivergenceError, nsgui.PoleError):
    pass
print(time.process_time() - start)
"""
_REPEATS = 5


def cold_seconds(work, warm_up=""):
    program = _TIMED.format(work=work, warm_up=warm_up)
    return float(
        subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    )


def pari_seconds():
    program = "default(realprecision, 1000); t = getabstime(); zetamult([5,3,2]); print(getabstime() - t)"
    command = ["gp", "-q", "-f", "-s", "200000000"]
    return (
        int(subprocess.run(command, input=program, capture_output=True, text=True, check=True).stdout) / 1000
    )


def main():
    times = []
    for case in load("infinite"):
        work = (
            f"result = nsgui.convert({case['input']!r}); str(result); result.decimal(50, at={case.get('at')})"
        )
        times.append(cold_seconds(work))
        print(f"{times[-1]:6.2f} s  {case['input']}")
    print(f"slowest {max(times):.2f} s (target 3 s), median {statistics.median(times):.2f} s (target 0.5 s)")
    work, warm_up = 'nsgui.convert("zeta(5,3,2)").decimal(1000)', 'nsgui.convert("zeta(2,1)").decimal(5)'
    own = min(cold_seconds(work, warm_up) for _ in range(_REPEATS))
    pari = min(pari_seconds() for _ in range(_REPEATS))
    print(
        f"ζ(5,3,2) to 1,000 digits: {own * 1000:.0f} ms, PARI {pari * 1000:.0f} ms, ratio {own / pari:.2f} (target 1)"
    )


if __name__ == "__main__":
    main()
