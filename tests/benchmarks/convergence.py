"""Proven digits against PARI/GP's unproven ones: python -m tests.benchmarks.convergence

Each figure is CPU time in a process of its own, after the imports. PARI needs a stack of 2.5 GB for 10,000 digits.
"""

import statistics
import subprocess

from tests.benchmarks.infinite import cold_seconds

_APERY = "sum((-1)^(k-1)/(k^3*binomial(2*k,k)), k, 1, oo)"
_WARM_UP = (
    "from tests.core.convergence.direct import by_germs; "
    'by_germs("sum(1/(k*k!), k, 1, oo)").decimal(5); nsgui.convert("zeta(2,1)*Z(oo; 2,1; -1,1)").decimal(5)'
)
_MULTIPLE = (
    ("zeta(5,3,2)", "zetamult([5,3,2])"),
    ("zeta(3,2)", "zetamult([3,2])"),
    ("zeta(4,3,2,1)", "zetamult([4,3,2,1])"),
    ("zeta(7,5,3)", "zetamult([7,5,3])"),
    ("Z(oo; 5,1; -1,1)", "polylogmult([5,1], [-1,1])"),
    ("Z(oo; 5,3,2; -1,1,-1)", "polylogmult([5,3,2], [-1,1,-1])"),
)
_WITHOUT_FORMULA = (
    "log(k)/k^2",
    "1/k^(6/5)",
    "1/k^k",
    "1/(2^k-1)",
    "H(k) - log(k) - EulerGamma - 1/(2*k)",
    "1/(k^3+k+1)",
    "1/(k*log(k+1)^2)",
    "sin(k)/log(log(k+2))",
    "H(k)*binomial(2*k,k)/(k*4^k)",
)


def pari_seconds(formula, digits):
    program = f"default(realprecision, {digits}); t = getabstime(); {formula}; print(getabstime() - t)"
    command = ["gp", "-q", "-f", "-s", "2500000000"]
    return (
        int(subprocess.run(command, input=program, capture_output=True, text=True, check=True).stdout) / 1000
    )


def compare(title, work, formula, digits, target):
    repeats = 5 if digits <= 1000 else 1
    own = min(cold_seconds(f"{work}.decimal({digits})", _WARM_UP) for _ in range(repeats))
    pari = min(pari_seconds(formula, digits) for _ in range(repeats))
    print(
        f"{title}, {digits:,} digits: {own:.3f} s, PARI {pari:.3f} s, {pari / own:.1f}× (target {target}×)",
        flush=True,
    )


def main():
    running = "a = 1.; suminf(k = 1, a = -a*k/(4*k - 2); -a/k^3)"
    compare("Apéry's series, term by term", f"by_germs({_APERY!r})", running, 100_000, 30)
    print(
        f"The same by convert: {cold_seconds(f'nsgui.convert({_APERY!r}).decimal(100_000)', _WARM_UP):.3f} s"
    )
    for digits, target in ((1000, 1), (10_000, 2)):
        for text, formula in _MULTIPLE:
            compare(text, f"nsgui.convert({text!r})", formula, digits, target)
    small, large = (
        min(cold_seconds(f'nsgui.convert("sum(1/k^2, k, {bounds})").decimal(20)', _WARM_UP) for _ in range(3))
        for bounds in ("10, 30", "10^6, 10^30")
    )
    print(f"20 digits of Σ 1/k² from 10^6 to 10^30: {large:.3f} s, from 10 to 30: {small:.3f} s")
    times = [
        cold_seconds(f'by_germs("sum({term}, k, 1, oo)").decimal(50)', _WARM_UP) for term in _WITHOUT_FORMULA
    ]
    print(f"A verdict and 50 digits: median {statistics.median(times):.3f} s, slowest {max(times):.3f} s")


if __name__ == "__main__":
    main()
