"""Filling the report's page."""

import base64
import itertools
from collections.abc import Mapping, Sequence
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from ..case import Case
from ..case.listing import entries
from ..outcome import Outcome, Table
from .wording import brief_results, check_row, entry_text, result_row, value_text, verdict

_MOST_ROWS = 200


def render_page(
    case: Case,
    outcome: Outcome,
    images: Sequence[bytes],
    files: Sequence[str],
    source: str,
    written: Mapping[str, Any] | None,
) -> str:
    """The page as HTML. `images` are the drawings and then the plots; `files` lie beside the page."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    encoded = [base64.b64encode(image).decode() for image in images]
    pictures = list(zip([*outcome.drawings, *outcome.plots], encoded, strict=True))
    inputs = [entry for entry in entries(case, written) if entry.section or entry.name not in Case.model_fields]
    return environment.get_template("page.html").render(
        title=case.title or outcome.title,
        origin=[part for part in (outcome.title if case.title else "", source) if part],
        date=datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z"),
        version=version("marinica"),
        outcome=outcome,
        verdict=verdict(outcome.checks),
        checks=[check_row(check) for check in outcome.checks],
        results=[result_row(key, outcome.results[key]) for key in brief_results(outcome)],
        drawings=pictures[: len(outcome.drawings)],
        plots=pictures[len(outcome.drawings) :],
        tables=[(table, *_first_rows(table)) for table in outcome.tables],
        inputs=[(section, list(group)) for section, group in itertools.groupby(inputs, lambda entry: entry.section)],
        entry_text=entry_text,
        files=files,
    )


def _first_rows(table: Table) -> tuple[list[list[str]], int]:
    """The rows to show, and the number left out."""
    rows = list(zip(*table.columns.values(), strict=True))
    return [[value_text(cell) for cell in row] for row in rows[:_MOST_ROWS]], max(len(rows) - _MOST_ROWS, 0)
