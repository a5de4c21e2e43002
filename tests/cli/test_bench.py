import csv
import json

import pytest


def test_a_sweep_prints_times_growth_and_agreement(command, tmp_path):
    path = tmp_path / "timings.csv"
    words = "--from 1 --to 64 --points 4 --geometric -b 30 --budget 0.5 --algorithms naive,BCS,bcs-float"
    status, out, _ = command("bench", "x^2", *words.split(), "-o", path)
    assert status == 0
    assert "dropped out at k = 16" in out
    assert "theory: m·n steps" in out
    assert "agreed at all 4 points" in out
    with path.open(newline="") as file:
        rows = [
            (row["algorithm"], row["arithmetic"], row["k"], bool(row["seconds"]))
            for row in csv.DictReader(file)
        ]
    assert rows == [
        *(("naive", "exact", k, k != "16") for k in ("1", "4", "16")),
        *(("bcs", kind, k, True) for kind in ("exact", "float64") for k in ("1", "4", "16", "64")),
    ]


@pytest.mark.parametrize("axis", ["b", "degree"])
def test_each_size_can_be_swept(command, axis):
    rows = json.loads(command("bench", "--sweep", axis, "--to", "9", "--points", "3", "--format", "json")[1])
    assert [row[axis] for row in rows if row["algorithm"] == "bcs"] == ["1", "5", "9"]
    assert {row["agreed"] for row in rows} == {"yes"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--from 9 --to 2", "end above"),
        ("--from -3", "0 or more"),
        ("--from 0 --geometric", "1 or more"),
        ("--to 10^500", "at most 10^100"),
        ("--sweep degree --to 10^9", "limit is 100,000"),
        ("--points 1", "from 2"),
        ("--algorithms quick", "Choose from"),
        ("--budget nan", "budget"),
        ("x+", "position"),
    ],
)
def test_bad_settings_are_explained(command, words, message):
    status, out, err = command("bench", *words.split())
    assert (status, out) == (2, "")
    assert message in err
