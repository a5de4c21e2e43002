import pytest

from nsgui.core.evaluation.loops import compile_loops
from nsgui.core.solvers import pose
from nsgui.notation.printing.plain import to_plain
from tests.core.multisum.random_sums import check_against_loops, random_sum
from tests.core.multisum.reference import by_loops, image, is_indefinite, same, tree_of


@pytest.mark.parametrize("seed", range(70))
def test_random_sums_agree_with_plain_loops_and_are_indefinite(seed):
    check_against_loops(*random_sum(seed, largest_coefficient=2))


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(
    "text",
    [
        "sum(sum(i*j, j, 3*i, n+1), i, -2, n)",
        "sum(sum(1/(2*i+2*j+1), j, n, i), i, -n, n)",
        "sum(sum(sum(1, z, y, x), y, n-x, 3), x, 0, n)",
        "sum(1/(2*k+1), k, 1, 5-n)",
        "sum(H(n)/(k-n) + 1/(n+k), k, -4, 9)",
        "sum(1/(1-4*k^2)^2, k, -n, n)",
        "sum(1/(1/(k+9) + 1/(n+9)), k, 0, n)",
        "sum(1/(k/2 + 1/3), k, 0, n)",
        "sum(1/(2^k*(2*k+1) + 2^(k+2)), k, 0, n)",
        "sum((k^3 + n*k + 1)/((2*k+1)^3*(2*n+2*k+1)^2), k, 0, n)",
        "sum(binomial(n+k, 3)*3^(2*k-n), k, 0, n)",
        "sum(0^(k+9) + 0^(k-k), k, 0, n)",
        "sum(n*sum(n, n, 1, k), k, 1, n)",
        "sum(floor(k/3)*2^floor(k/2), k, floor(n/2), floor(5*n/3))",
        "sum(cases(k mod 3 = 0: k; k mod 3 = 1: 1/k; k mod 3 = 2: H(k)), k, 1, n)",
        "sum(n^2/k! + 1/(k^2+2*n+1/2), k, 0, 3)",
        "sum(H(k-2)*H(n-k; -1), k, 0, n+2)",
        "sum(Z(2*k; 1,1; -1,2), k, 0, n)",
        "S(n; -1,0,1; 1,2,1) + S(n; 1; 0)",
        "sum(1/(2*k+1), k, 0, n)^2*sum(k, k, 1, n) - H(3)*n",
        "sum(I^k/(2*n+4*k+1), k, 0, n)",
        "sum(exp(2*pi*I*k/3)*H(k), k, 0, n)",
        "sum(((1+2*I)/3)^k/(2*n+6*k+1), k, 0, n)",
        "sum(exp(2*pi*I/5)^k*k, k, 0, n)",
        "sum(2^k/(2*n+10*k+1), k, 0, n)",
        "sum((-8)^k/(2*n+8*k+1), k, 0, n)",
    ],
)
def test_unusual_sums(text, signed):
    assert check_against_loops(text, signed, range(-3, 8)).checked_at


def test_four_indices():
    check_against_loops("sum(sum(sum(sum(1/((a+b)*(c+d)*(a+d)), d, 1, c), c, 1, b), b, 1, a), a, 1, n)")


@pytest.mark.parametrize("seed", range(100, 120))
def test_a_result_converts_into_itself(seed):
    text, signed = random_sum(seed, largest_coefficient=1)
    conversion = check_against_loops(text, signed, arguments=())
    if conversion is not None and conversion.checked_at:
        again = pose(tree_of(to_plain(conversion.formula().tree))).solved()
        for n in range(conversion.formula().start, conversion.formula().start + 3):
            if not conversion.poles.error_at(n):
                assert same(image(again.at({"n": n})), by_loops(tree_of(text), n, signed))


def test_a_long_result_may_stay_unreduced():
    conversion = check_against_loops("sum(sum(1/((n+x+2*y)*(x+y+1)), y, 1, x), x, 1, n)", arguments=range(12))
    assert not conversion.normal.is_reduced
    assert len(to_plain(conversion.formula().tree)) < 2000


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("n*sum(H(i)/(2*i-1), i, 1, 2*n)", True),
        ("sum(1/(n+i), i, 1, n)", False),
        ("sum(H(2*i)/i, i, 1, n)", False),
        ("sum(sum(1/(i+j), j, 1, i), i, 1, n)", False),
    ],
)
def test_the_test_for_indefinite_sums(text, expected):
    assert is_indefinite(tree_of(text)) == expected


@pytest.mark.parametrize(
    "summand", ["H(k)^7", "(-1)^k*k*H(k)^2*H(k;-2)", "H(k)^2*H(k;2)/(2^k*k^2)", "H(k;-1,2)*H(k)/(k+1)"]
)
def test_products_of_harmonic_numbers(summand):
    check_against_loops(f"sum({summand}, k, 1, n)")


def test_harmonic_sums_that_share_their_inner_loops_at_bounds_in_any_order():
    tree = tree_of("H(n; 2,-1) + H(n-3; -3,2,-1) * H(70-n; 1,-1)")
    loops = compile_loops(tree)
    for n in (9, 2, 66, 64, 65, -1, 30):
        assert same(image(loops({"n": n})), by_loops(tree, n))
