import json

import pytest

EULER = "sum(H(k)/k^2, k, 1, oo)"
FOUND = "zeta(3,1,3,1,3,1,3,1)"


@pytest.mark.parametrize(
    ("words", "output"),
    [
        ((EULER,), "2*zeta(3)"),
        ((EULER, "--digits", "20"), "2.4041138063191885708"),
        ((EULER, "--nested-sums"), "zeta(3) + zeta(2,1)"),
        ((EULER, "--format", "mathematica"), "2*Zeta[3]"),
        ((f"{EULER} = 2*zeta(3)",), "True: proved exactly."),
        (("zeta(2) = pi",), "False: the left side is pi^2/6 and the right side is pi."),
        (("sum(1/(2^k*(k+n)), k, 1, oo)", "--at", "1"), "-1 + 2*log(2)"),
        (("sum(1/k, k, 1, n)", "--at", "10^30", "--digits", "8"), "69.654768"),
        (("sum(1/k, k, 1, n)", "--asymptotics", "0"), "log(n) + EulerGamma + O(1/n)"),
        (("H(n)", "--asymptotics", "0", "--format", "sympy"), "log(n) + EulerGamma  # + O(1/n)"),
    ],
)
def test_the_result_alone_is_printed(command, words, output):
    assert command("sum", *words) == (0, output + "\n", "")


@pytest.mark.parametrize("language", ["text", "latex", "sympy", "mathematica", "json"])
def test_the_label_stays_with_the_formula(command, language):
    status, output, notes = command("sum", FOUND, "--format", language)
    assert status == 0
    assert "found numerically, confirmed to" in output
    assert "not proved" in notes


def test_json(command):
    _, output, _ = command("sum", f"{FOUND} = 2*pi^16/18!", "--format", "json")
    record = json.loads(output)
    assert (record["holds"], record["proved"]) == (True, False)
    assert record["agreement_digits"] >= 100
    _, output, _ = command(
        "sum", "H(n)", "--format", "json", "--at", "10^30", "--digits", "4", "--asymptotics", "0"
    )
    record = json.loads(output)
    assert (record["decimal"], record["asymptotics"]) == ("69.65", "log(n) + EulerGamma + O(1/n)")
    assert "value" not in record


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("sum(1/k, k, 1, oo)",), "like log N"),
        (("sum(1/k, k, 1, oo)", "--digits", "5"), "like log N"),
        ((EULER, "--digits", "0"), "at least 1"),
        ((EULER, "--asymptotics", "2"), "no parameter"),
        (("H(n)", "--asymptotics", "-1"), "0 or more"),
        (("H(n)", "--asymptotics", "2", "--at", "3"), "does not go with"),
        (("H(n)", "--at", "10^30"), "limit"),
    ],
)
def test_errors(command, words, message):
    status, output, error = command("sum", *words)
    assert (status, output) == (2, "")
    assert message in error
