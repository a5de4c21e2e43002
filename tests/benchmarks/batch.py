"""`nsgui batch` on 100,000 small rows: its time, and its memory against a tenth of the rows.

Run as ``python -m tests.benchmarks.batch [ROWS]``.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from nsgui.files.tables import write_table

FUNCTIONS = {
    "a few f in turn": lambda row: ("x^2", "(x + 1)^3", "1/x", "[5, -1, 1]", r"\frac{x}{2}")[row % 5],
    "a new polynomial each": lambda row: f"{row}x^3 - {row % 7}x^2 + x/2 + {row % 11}",
    "a new bracket each": lambda row: f"(x + {row})^2",
}
CASES = [*((name, ".csv") for name in FUNCTIONS), ("a new polynomial each", ".xlsx")]


def table(function, count):
    yield "id", "f", "a", "b", "k"
    for row in range(count):
        yield str(row), function(row), "1", str(10 + row % 20), str(1 + row % 4)


def measure(source, output):
    """The seconds, and the most megabytes that the command and its child held together."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, "-m", "nsgui", "batch", source, "-o", output])
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(one.memory_info().rss for one in [process, *process.children()]))
        time.sleep(0.05)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, "nsgui batch")
    return time.perf_counter() - start, peak / 1e6


def main(count=100_000):
    print(f"{f'{count:,} rows':32}seconds     MB   time and memory against a tenth")
    for name, suffix in CASES:
        with tempfile.TemporaryDirectory() as folder:
            source, output = Path(folder, f"in{suffix}"), Path(folder, f"out{suffix}")
            figures = []
            for rows in (count // 10, count):
                write_table(source, table(FUNCTIONS[name], rows))
                figures.append(measure(source, output))
        (few_seconds, few_megabytes), (seconds, megabytes) = figures
        ratios = f"×{seconds / few_seconds:.1f}  ×{megabytes / few_megabytes:.2f}"
        print(f"{name:24}{suffix:8}{seconds:7.1f}{megabytes:7.0f}   {ratios}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
