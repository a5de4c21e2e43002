"""Inputs that explode, with the time to an answer or a refusal: `python -m tests.benchmarks.limits [WORD …]`.

With words, only the kinds whose names hold one of them are run. Times are CPU times. The steps are those that were
counted over all methods, and are the same on every machine. A step that is paid in advance takes no time if the work is
then refused.
"""

import signal
import sys
import time
from typing import NamedTuple

import nsgui
from nsgui.core import budget

SECONDS = 40
STRIDES = "\n".join(
    [
        "for i in range(n):",
        " for j in range(0, i, 7):",
        "  for k in range(0, j, 11):",
        "   for l in range(0, k, 13):",
        "    for m in range(0, l, 17):",
        "     count += 1",
    ]
)
KINDS = {
    "floors": (
        "sum(floor(3k/1000)*floor(7k/1001), k, 1, n)",
        "sum(floor(k/7)*floor(k/11)*floor(k/13), k, 1, n)",
        "sum(floor(3k/10007)*floor(7k/10009), k, 1, n)",
        "sum(mod(k, 97)*mod(k, 101)/k, k, 1, n)",
        "sum(sum(floor((17i + 23j)/101), j, 1, m), i, 1, n)",
        "sum(sum(sum(floor(i/7)*floor(j/11)*floor(k/13), k, 1, j), j, 1, i), i, 1, n)",
        STRIDES,
    ),
    "slopes": (
        "sum(sum(1/(97i + 101j), j, 1, i), i, 1, n)",
        "sum(sum(1/((13i + 17j)*(19i + 7j + 1)), j, 1, n), i, 1, n)",
        "sum(sum(sum(abs(17i - 23j + 5k - m), k, 1, n), j, 1, n), i, 1, n)",
        "sum(binomial(20n, 7k), k, 0, n)",
    ),
    "depth": ("sum(sum(sum(sum(max(a, b, c, d)*min(a + b, c + d), d, 1, q), c, 1, p), b, 1, m), a, 1, n)",),
    "powers": (
        "sum(H(k)^30, k, 1, n)",
        "sum((H(k) + H(k; 2))^30, k, 1, n)",
        "sum(H(k)^20/k^2, k, 1, oo)",
        "sum(binomial(n, k)^30, k, 0, n)",
        "sum((a + b + c + k)^80, k, 1, n)",
        "sum(k^1000*x^k, k, 1, n)",
    ),
    "recurrences": ("a(n) = a(n-1) + a(n-30) + n", "a(n) = a(n-1) + a(n-200), a(0) = 1"),
    "terms": (
        "sum(k^k, k, 1, 10^6)",
        "sum(1/k!, k, 1, 10^6)",
        "sum(sin(k^2), k, 1, 10^8)",
        "sum(sum(floor(i^2/j), j, 1, 10^4), i, 1, 10^4)",
    ),
    "digits": (("sum(1/(k*log(k)^2), k, 2, oo)", 5000), ("sum(log(k)/(k^2 + 1), k, 1, oo)", 10_000)),
}


class CutOff(BaseException):
    pass


class Outcome(NamedTuple):
    steps: int
    refusal: nsgui.NestedSumError | None
    text: str


def outcome_of(text, digits=None):
    ample = 100 * budget.MAX_STEPS
    with budget.limited(ample):
        refusal, account = None, budget._budget.get()
        try:
            result = nsgui.convert(text)
            shown = result.decimal(digits) if digits else str(result)
        except (nsgui.LimitError, nsgui.UnsupportedError) as error:
            refusal, shown = error, error.message
        return Outcome(ample - account.remaining, refusal, shown)


def cut_off(*_):
    raise CutOff


def main(*words):
    signal.signal(signal.SIGVTALRM, cut_off)
    for kind in (kind for kind in KINDS if not words or any(word in kind for word in words)):
        print(kind)
        for case in KINDS[kind]:
            text, digits = (case, None) if isinstance(case, str) else case
            start = time.process_time()
            signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS, 1)
            try:
                steps, refusal, shown = outcome_of(text, digits)
                ending = f"refused: {shown[:70]}" if refusal else f"{len(shown):,} characters"
                ending = f"{steps / 1e6:.1f} million steps, {ending}"
            except CutOff:
                ending = "cut off"
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            label = " ".join(text.split()) + (f" to {digits:,} digits" if digits else "")
            print(f"{time.process_time() - start:6.1f} s  {label}\n{'':10}{ending}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
