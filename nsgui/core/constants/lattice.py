"""Integer relations between real numbers, by lattice reduction."""

from collections.abc import Sequence

from flint import arb, ctx, fmpq, fmpq_mat, fmpz_mat

from nsgui.core.constants.balls import ball
from nsgui.core.constants.ring import Exact


def integer_relations(constants: Sequence[Exact], bits: int) -> list[list[int]]:
    """Short integer vectors c with Σ c_k·constants[k] ≈ 0, found at ``bits`` and confirmed at twice as many.

    They are evidence, not proof. A vector that is short by chance fails the confirmation.
    """
    count = len(constants)
    with ctx.workprec(2 * bits + 64):
        values = [ball(constant).real for constant in constants]
        tolerance = arb(2) ** (-2 * bits)
        scaled = [(value.mid() * arb(2) ** bits).floor().unique_fmpz() for value in values]
        if not all(value.rad() < tolerance for value in values):
            return []
        rows = [[int(i == k) for k in range(count)] + [int(scaled[i] or 0)] for i in range(count)]
        lattice = fmpz_mat(rows)
        vectors = [[int(entry) for entry in row[:count]] for row in lattice.lll().tolist()]
        return [
            vector
            for vector in vectors
            if abs(sum((c * value for c, value in zip(vector, values, strict=True)), arb(0)))
            < tolerance * sum(map(abs, vector))
        ]


def solve_for_last(relations: Sequence[Sequence[int]]) -> dict[int, dict[int, fmpq]]:
    """{k: {j: c}} with x_k = Σ c·x_j, where the relations remove the latest unknowns that they can."""
    if not relations:
        return {}
    echelon, rank = fmpq_mat([list(reversed(relation)) for relation in relations]).rref()
    solved = {}
    for row in echelon.tolist()[:rank]:
        *others, (last, _) = [(k, value) for k, value in enumerate(reversed(row)) if value]
        solved[last] = {k: -value for k, value in others}
    return solved
