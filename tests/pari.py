"""PARI/GP as an independent source of digits."""

import shutil
import subprocess

import pytest
from flint import acb, arb

needs_pari = pytest.mark.skipif(shutil.which("gp") is None, reason="PARI/GP is not installed")


def pari_values(formulas, digits, definitions=""):
    """One ball for each formula, of PARI's value and the error that ``digits`` digits allow. Call it at a
    working precision that holds them."""
    lines = [f"default(realprecision, {digits + 15});", definitions]
    lines += [f'z = 1.*({formula}); print(real(z), ";", imag(z))' for formula in formulas]
    run = subprocess.run(
        ["gp", "-q", "-f", "-s", "200000000"],
        input="\n".join(lines),
        capture_output=True,
        text=True,
        check=True,
    )
    rows = [line.replace(" ", "").split(";") for line in run.stdout.splitlines()]
    assert len(rows) == len(formulas), run.stderr
    error = arb(0, arb(10) ** -digits)
    return [acb(arb(real) + error, arb(imaginary) + error) for real, imaginary in rows]
