"""Nested sums at infinity, and the other constants: exact arithmetic, proven digits and closed forms.

Making an `Exact`, which has + − × and whole powers, and mixes with scalars:

- ``constant_term(word, strict=True)`` is Z(∞; word), or S(∞; word). Where that diverges it is the regularised
  value, so ask `converges`, or use `nsgui.core.asymptotics` for a whole combination.
- ``from_expression(tree, other=None)`` reads what users type. ``other`` supplies the values of sums and names.
- `PI`, `EULER_GAMMA`, `CATALAN`, ``logarithm(scalar)``, ``Exact(scalar)``, and `combine` for long sums.

Using one:

- ``closed_form(constant)`` gives a `ClosedForm`. Its ``label`` must be shown wherever its ``value`` is.
- ``decimal(constant, digits)`` gives a `Decimal`. The ``exact`` of a closed form is the quickest to evaluate.
- ``zero_test(constant)`` gives a `ZeroTest`: proved zero, certified non-zero, or agreeing to so many digits.
- ``to_expression(constant)`` gives a tree, and ``ball(constant)`` an `acb` at the working precision.

>>> from nsgui.core.nested.words import Letter
>>> value = constant_term((Letter(3), Letter(1)))
>>> closed_form(value).value == PI**4 / 360, decimal(value, 10).text
(True, '0.2705808084')
"""

from nsgui.core.constants.balls import ball
from nsgui.core.constants.closed_forms import ClosedForm, ZeroTest, closed_form, zero_test
from nsgui.core.constants.decimals import Decimal, decimal
from nsgui.core.constants.integrals import converges
from nsgui.core.constants.logarithms import logarithm
from nsgui.core.constants.reading import from_expression
from nsgui.core.constants.regularised import constant_term
from nsgui.core.constants.ring import CATALAN, EULER_GAMMA, PI, Exact, combine
from nsgui.core.constants.writing import to_expression

__all__ = [
    "CATALAN",
    "EULER_GAMMA",
    "PI",
    "ClosedForm",
    "Decimal",
    "Exact",
    "ZeroTest",
    "ball",
    "closed_form",
    "combine",
    "constant_term",
    "converges",
    "decimal",
    "from_expression",
    "logarithm",
    "to_expression",
    "zero_test",
]
