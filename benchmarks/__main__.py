"""Run the benchmarks, and print their table."""

import argparse
import importlib
import os
import re
import sys
import tempfile
from pathlib import Path

from marinica.files import write_text

from .table import Line, markdown

# Each is a function that yields lines of the table.
BENCHMARKS = {
    "ladder-first": "ladder.first_result",
    "ladder-large": "ladder.ten_times_larger",
    "ladder-again": "ladder.run_again",
    "pendulum": "pendulum.run_again",
    "chain": "chain.ten_times_longer",
    "tanks": "dock.ten_times_the_tanks",
    "dock": "dock.run_again",
    "stepper": "dock.stepper",
    "import": "startup.import_time",
    "sweep": "dock.sweep",
    "collocation": "collocation.solve",
}
PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"


def run(name: str) -> list[Line]:
    print(f"running {name}", file=sys.stderr, flush=True)
    module, function = BENCHMARKS[name].split(".")
    return list(getattr(importlib.import_module(f".{module}", __package__), function)())


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"run only these, of: {', '.join(BENCHMARKS)}")
    parser.add_argument("--write", action="store_true", help="put the table of a whole run into docs/benchmarks.md")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in BENCHMARKS]:
        parser.error(f"there is no benchmark {unknown[0]!r}; choose from {', '.join(BENCHMARKS)}")
    if options.write and options.names:
        parser.error("--write needs a whole run, so that all figures on the page come from one")
    with tempfile.TemporaryDirectory() as cache:
        os.environ["MARINICA_CACHE"] = cache  # no model is found compiled from an earlier run
        # New processes use bytecode, as an installed package does, whatever the settings of this checkout.
        os.environ |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}
        table = markdown([line for name in options.names or BENCHMARKS for line in run(name)])
    print(table)
    if options.write:
        between_marks = re.compile(r"(?<=<!-- table -->\n).*(?=<!-- end of table -->)", re.DOTALL)
        write_text(PAGE, between_marks.sub(lambda _: f"\n{table}\n\n", PAGE.read_text("utf-8")))


if __name__ == "__main__":
    main()
