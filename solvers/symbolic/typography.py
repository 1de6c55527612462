"""Names and text in LaTeX's math mode, using only what LaTeX with amsmath, MathJax and KaTeX all have."""

import re
from typing import Any

from sympy.printing.latex import LatexPrinter

_GREEK = re.compile(
    "alpha|beta|[gG]amma|[dD]elta|epsilon|zeta|eta|[tT]heta|iota|kappa|[lL]ambda|mu|nu|[xX]i|rho|[sS]igma|tau"
    "|[pP]hi|chi|[pP]si|[oO]mega"
)
_ESCAPES = {**{mark: "\\" + mark for mark in "_%&#${} "}, "\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim "}
_WIDTH = 90  # about so many characters fill a line


def text(words: str, font: str = "mathrm") -> str:
    """Any text, with no meaning left in it for LaTeX."""
    plain = (mark if mark.isprintable() else " " for mark in words)
    escaped = (
        _ESCAPES.get(mark) or (mark if mark.isascii() and mark not in "'`" else rf"\text{{{mark}}}") for mark in plain
    )
    return rf"\{font}{{{''.join(escaped)}}}"


def symbol(name: str, order: int = 0) -> str:
    """The last step of a dotted name, with its index and the steps before it as a subscript."""
    parts = re.fullmatch(r"(?s)(?:(.*)\.)?([^\W\d]\w*)(?:\[(.*)\])?", name)
    path, stem, index = parts.groups() if parts else (None, name, None)
    is_greek = bool(_GREEK.fullmatch(stem))
    is_letter = len(stem) == 1 and stem.isascii()
    head = rf"{{\{stem}}}" if is_greek else stem if is_letter else text(stem)
    if 0 < order <= 2 and (is_greek or is_letter):
        head = rf"\{'d' * order}ot{{{head}}}"
    elif order:
        head += "^{" + (r"\prime" * order if order <= 3 else f"({order})") + "}"
    below = ",".join(text(part) for part in (index, path) if part)
    return f"{head}_{{{below}}}" if below else head


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _print_Symbol(self, expr: Any, style: str = "plain") -> str:
        return str(expr.name)  # already LaTeX

    def _print_Max(self, expr: Any, exp: str | None = None) -> str:
        written = rf"\{type(expr).__name__.lower()}\left({', '.join(map(self._print, expr.args))}\right)"
        return written if exp is None else f"{written}^{{{exp}}}"

    _print_Min = _print_Max


_PRINTER = _Printer({"mul_symbol": "dot", "inv_trig_style": "full", "ln_notation": True})


def formula(expression: Any) -> str:
    return str(_PRINTER.doprint(expression))


def equation_lines(left: Any, sign: str, right: Any) -> list[str]:
    """An equation, broken between the terms of a long sum."""
    lines = [""]
    for piece in (*_terms(left, ""), *_terms(right, f"{sign} ")):
        if _width(lines[-1]) > 20 and _width(lines[-1]) + _width(piece) > _WIDTH:
            lines.append(r"\qquad {}")
        lines[-1] += f" {piece}"
    return [line.strip() for line in lines]


def _terms(side: Any, lead: str) -> list[str]:
    """A sum's terms with their signs, the positive ones first."""
    terms = sorted(side.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign()) if side.is_Add else [side]
    first, *others = map(formula, terms)
    return [lead + first, *(term if term.startswith("-") else f"+ {term}" for term in others)]


def _width(latex: str) -> int:
    """Roughly; the two halves of a fraction and the rows of cases lie above each other."""
    return len(re.sub(r"\\[a-zA-Z]+|[\\{}_^ ]", "", latex)) * (2 if r"\frac" in latex or "cases" in latex else 3) // 3
