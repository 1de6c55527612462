"""What the command prints about a case and its run."""

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..case import Case
from ..case.listing import entries
from ..outcome import Outcome
from ..report.wording import brief_results, check_row, entry_text, result_row, verdict

_MOST_RESULTS = 12
_WIDTH = 110


def run_summary(case: Case, outcome: Outcome) -> str:
    """The verdict, the main results and the findings."""
    keys = [key for key in outcome.headline if key in outcome.results] or brief_results(outcome)[:_MOST_RESULTS]
    results = [result_row(key, outcome.results[key]) for key in keys]
    parts = [
        case.title or outcome.title,
        f"{verdict(outcome.checks)}.\n{_aligned(map(check_row, outcome.checks))}" if outcome.checks else "",
        _aligned(
            (label, f"{textwrap.shorten(value, 70, placeholder=' ...')} {unit}") for label, value, unit in results
        ),
        "\n".join(
            textwrap.fill(text, _WIDTH, initial_indent="- ", subsequent_indent="  ") for text in outcome.findings
        ),
    ]
    return _printable("\n\n".join(part for part in parts if part))


def input_summary(case: Case, written: Mapping[str, Any]) -> str:
    """Every value as it was understood."""
    used = [entry for entry in entries(case, written) if entry.value not in (None, "")]
    return _printable(_aligned((entry.key, entry_text(entry) + "  (default)" * entry.is_default) for entry in used))


def _aligned(table: Iterable[Sequence[str]]) -> str:
    rows = list(table)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _printable(text: str) -> str:
    """A title from a case file cannot send control codes to the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
