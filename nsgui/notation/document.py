"""A derivation as a LaTeX document, with every digit. It needs pdfLaTeX and the packages of a minimal install."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from nsgui.core.errors import LimitError
from nsgui.notation.grid import Grid
from nsgui.notation.grid_text import entry_latex
from nsgui.notation.line_breaks import with_plain_brackets
from nsgui.notation.steps.caption import Caption
from nsgui.notation.transliterate import label_latex, prose_latex, spoken

MAX_DOCUMENT_CHARACTERS = 30_000_000
MAX_PARAGRAPH_CHARACTERS = 60_000
"""A longer formula is set as several paragraphs, since TeX holds a whole one in memory."""

_PAGE_CHARACTERS = 92
_CELL_CHARACTERS = 40
_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,array,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\lineskip}{4pt}
\setlength{\lineskiplimit}{2pt}
\renewcommand{\arraystretch}{1.4}
\newcommand{\step}[2]{\medskip\textbf{#1.\ #2.}\ }
\newcommand{\formula}[1]{{\leftskip=2em $\displaystyle #1$\par}}
\newcommand{\?}{\allowbreak}
\begin{document}
\raggedright
"""
_LONG_DIGITS = re.compile(rf"\d{{{_CELL_CHARACTERS + 1},}}")
_FRACTION = re.compile(r"\\frac\{(\d+(?: [a-z](?:\^\{\d+\})?)?|[a-z](?:\^\{\d+\})?)\}\{(\d+)\}")


@dataclass(frozen=True, slots=True)
class Section:
    caption: Caption
    picture: str = ""
    """LaTeX in text mode that follows the formula, such as `grid_tables` or a ``picture`` environment."""


def latex_document(title: str, sections: Iterable[Section]) -> str:
    """The title and the captions' words are Unicode text."""
    parts = [_PREAMBLE, rf"\section*{{{prose_latex(title)}}}"]
    length = 0
    for number, section in enumerate(sections, 1):
        caption = section.caption
        heading = rf"\step{{{number}}}{{{prose_latex(caption.title)}}}{prose_latex(caption.text)}"
        parts.append("\n\n".join(filter(None, [heading, *_paragraphs(caption.latex), section.picture])))
        check_document(length := length + len(parts[-1]))
    return "\n\n".join([*parts, r"\end{document}"]) + "\n"


def check_document(length: float) -> None:
    if length > MAX_DOCUMENT_CHARACTERS:
        raise LimitError(
            f"The document would pass the limit of {MAX_DOCUMENT_CHARACTERS:,} characters. Use a smaller sum."
        )


def grid_tables(grid: Grid) -> str:
    """The grid as tables that each fit the width of a page, and run on over as many pages as they need."""
    layout = grid.layout
    rows = [list(map(label_latex, [layout.corner, *layout.columns]))]
    for label, entries in zip(layout.rows, grid.all_rows(), strict=True):
        rows.append([label_latex(label), *map(entry_latex, entries)])
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    return "\n".join(_table(grid, rows, widths, [0, *columns]) for columns in _bands(widths))


def _width(latex: str) -> int:
    return len(latex) if len(latex) > 4 * _CELL_CHARACTERS or "\\" not in latex else len(spoken(latex))


def _bands(widths: Sequence[int]) -> Iterator[list[int]]:
    """Runs of columns that fit on a page beside the labels in column 0."""
    needs = [min(width, _CELL_CHARACTERS) + 3 for width in widths]
    band: list[int] = []
    for column in range(1, len(widths)):
        if band and sum(needs[j] for j in (0, *band, column)) > _PAGE_CHARACTERS:
            yield band
            band = []
        band.append(column)
    yield band


def _table(grid: Grid, rows: Sequence[Sequence[str]], widths: Sequence[int], columns: Sequence[int]) -> str:
    def alignment(j: int) -> str:
        rule = "|" if j == columns[1] or j - 1 in grid.layout.column_rules else ""
        wrapped = rf">{{\raggedleft\arraybackslash}}p{{{_CELL_CHARACTERS / 2 + 1:g}em}}"
        return rule + (wrapped if widths[j] > _CELL_CHARACTERS else "r" if j else "l")

    lines = [rf"{{\small\begin{{longtable}}{{{''.join(map(alignment, columns))}}}"]
    for i, row in enumerate(rows):
        end = r" \hline\endhead" if i == 0 else r" \hline" if i in grid.layout.row_rules else ""
        lines.append(
            " & ".join(f"${{}}{_breakable(row[j])}$".replace("{}-", "-") for j in columns) + r" \\" + end
        )
    return "\n".join([*lines, r"\end{longtable}}"])


def _breakable(latex: str) -> str:
    """Long numbers may break after every tenth digit. A fraction of such numbers is set with a slash."""

    def slashed(fraction: re.Match[str]) -> str:
        return f"{fraction[1]} /\\? {fraction[2]}" if _LONG_DIGITS.search(fraction[0]) else fraction[0]

    def in_tens(digits: re.Match[str]) -> str:
        tens = [digits[0][start : start + 10] for start in range(0, len(digits[0]), 10)]
        return "".join(ten + ("\\?\n" if count % 8 == 0 else "\\?") for count, ten in enumerate(tens, 1))

    return _LONG_DIGITS.sub(in_tens, _FRACTION.sub(slashed, latex))


def _paragraphs(latex: str) -> Iterator[str]:
    text = re.sub(r"(.{90,}?) (?=[-+=(])", "\\1\n", with_plain_brackets(_breakable(latex)))
    lines: list[str] = []
    length = depth = 0
    for line in text.splitlines():
        if length > MAX_PARAGRAPH_CHARACTERS and depth == 0:
            yield "\\formula{" + "\n".join(lines) + "}"
            lines, length = [], 0
        lines.append(line)
        length += len(line)
        depth += line.count("{") - line.count("}") + len(re.findall(r"\\left\b", line))
        depth -= len(re.findall(r"\\right\b", line))
    if lines:
        yield "\\formula{" + "\n".join(lines) + "}"
