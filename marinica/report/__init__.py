"""The report of a run: one self-contained page, with its tables, pictures and files beside it."""

import json
import os
import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from ..case import Case
from ..case.listing import input_files
from ..files import InputError, atomic_path, write_csv
from ..outcome import Outcome
from .leftovers import remove_leftovers

__all__ = ["write_report"]


def write_report(
    case: Case,
    outcome: Outcome,
    folder: str | os.PathLike[str],
    *,
    source: str | os.PathLike[str] | None = None,
    written: Mapping[str, Any] | None = None,
) -> Path:
    """Write the report into a folder and return the path of its page.

    `source` is the case file to name, and `written` its content, for showing the inputs in their own units.
    """
    from .page import render_page
    from .rendering import render_pictures

    folder = Path(folder)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, and the report needs a folder")
    writers: dict[str, Callable[[Path], object]] = {Path(name).name: write for name, write in outcome.files.items()}

    def add(title: str, suffix: str, write: Callable[[Path], object]) -> str:
        stem = re.sub(r"\W+", "-", title.lower()).strip("-")[:50] or "untitled"
        name, copies = stem + suffix, 1
        while name in writers:
            name = f"{stem}-{(copies := copies + 1)}{suffix}"
        writers[name] = write
        return name

    for table in (*outcome.series, *outcome.tables):
        add(table.title, ".csv", partial(write_csv, columns=table.columns))
    add("results", ".json", partial(Path.write_bytes, data=json.dumps(outcome.to_dict(), indent=1).encode()))
    data_files = list(writers)
    pictures = [*outcome.drawings, *outcome.plots]
    images = render_pictures(pictures)
    for picture, image in zip(pictures, images, strict=True):
        add(picture.title, ".png", partial(Path.write_bytes, data=image))
    html = render_page(case, outcome, images, data_files, Path(source).name if source else "", written)
    page = add("report", ".html", partial(Path.write_bytes, data=html.encode(errors="replace")))

    inputs = {path.resolve() for path in [*input_files(case), *([Path(source)] if source else [])]}
    if clash := next((name for name in writers if (folder / name).resolve() in inputs), None):
        raise InputError(f"the report would overwrite its input {folder / clash}: choose another folder")
    for name, write in writers.items():
        with atomic_path(folder / name) as temporary:
            write(temporary)
    remove_leftovers(folder, writers, inputs)
    return folder / page
