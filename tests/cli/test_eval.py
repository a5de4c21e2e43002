import json
import math
import os
import subprocess
import sys
from decimal import Decimal

import pytest

from tests.core.kfold.loops import QUINTIC


@pytest.mark.parametrize(
    ("words", "output"),
    [
        ((QUINTIC, "-a", "1", "-b", "100", "-k", "4"), "1162656780810855"),
        (("-x^2+1", "-a", "-5", "-b", "-3"), "-47"),
        (("-b", "3", "-k^2"), "-14"),
        (("x", "-a=2", "-b4", "--algorithm", "BCS"), "9"),
        (("x", "-b", "10^18"), str(10**18 * (10**18 + 1) // 2)),
        (("x", "-b", "1e3"), "500500"),
        (("1/x", "-b", "3"), "11/6"),
        (("-1/x", "-b", "3", "--format", "latex"), r"-\frac{11}{6}"),
        (("x", "-a", "5", "-b", "2", "--reversed-limits", "signed"), "-7"),
    ],
)
def test_the_result_alone_is_printed(command, words, output):
    assert command("eval", *words) == (0, output + "\n", "")


def test_json_keeps_every_digit(command):
    record = json.loads(command("eval", "x/4", "-b", "10^18+1", "--format", "json")[1])
    assert (record["numerator"], record["denominator"]) == (str(math.comb(10**18 + 2, 2)), "4")


def test_a_value_past_the_digit_limit_of_python_is_printed_in_full(command):
    assert Decimal(command("eval", "1", "-b", "10^18", "-k", "400")[1]) == math.comb(10**18 + 399, 400)


def test_a_note_goes_to_standard_error(command):
    status, out, err = command("eval", "1/2x", "-b", "4")
    assert (status, out) == (0, "5\n")
    assert err.startswith("note: ")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("eval", "x +* 2", "-b", "3"), "position 4"),
        (("eval", "x", "-b", "2.5"), "whole number"),
        (("eval", "x", "-b", "3", "-k", "-1"), "0 or more"),
        (("eval", "x"), "-b"),
        (("eval", "1/x", "-a", "0", "-b", "3"), "x = 0"),
        (("eval", "x", "-b", "100", "-k", "50", "--algorithm", "naive"), "Use auto"),
        (("eval", "x", "-b", "3", "--colour"), "--help"),
    ],
)
def test_an_error_is_a_short_message(command, words, message):
    status, out, err = command(*words)
    assert (status, out) == (2, "")
    assert message in err
    assert len(err.splitlines()) <= 3


def test_the_program_needs_no_display():
    environment = {
        name: value for name, value in os.environ.items() if name not in ("DISPLAY", "QT_QPA_PLATFORM")
    }
    words = [sys.executable, "-m", "nsgui", "eval", "x", "-b", "100"]
    assert subprocess.check_output(words, env=environment, text=True) == "5050\n"
