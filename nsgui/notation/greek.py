"""Greek letters. A name is spelled out in ASCII, so that ``ν``, ``\\nu`` and ``nu`` are one name."""

_SMALL = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega"
)
_CAPITAL = "Gamma Delta Theta Lambda Xi Phi Psi Omega"

NAME_OF_LETTER = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΦΨΩ", f"{_SMALL} {_CAPITAL}".split(), strict=True))
GREEK_NAMES = frozenset(NAME_OF_LETTER.values())
