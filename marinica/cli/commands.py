"""The subcommands and their options. Each imports what it needs when it runs, so that `--help` is quick."""

import json
from pathlib import Path
from typing import Annotated

import typer

from .exits import LIMIT_FAILED, RUN_FAILED
from .session import chatter_to_stderr, open_case

app = typer.Typer(
    help="Run ready marine systems from case files. Start with: marinica new dock, then marinica run dock.toml",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help='Replace a value of the case, as in --set "ship.mass=2500 t".'),
]
Strict = Annotated[bool, typer.Option("--strict", help=f"Exit with code {LIMIT_FAILED} if a limit is not met.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"marinica {version('marinica')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


@app.command()
def new(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example. Leave out to list them.")] = None,
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="Where to write it: NAME.toml.")] = None,
) -> None:
    """Write a commented example case to edit. Nothing is overwritten."""
    from .examples import example_list, write_example

    print(example_list() if name is None else write_example(name, file))


@app.command()
def check(case: CaseFile, settings: Settings = None) -> None:
    """Validate a case without running it, and list its values."""
    from ..systems.checking import parse_files
    from .summary import input_summary

    with open_case(case, settings) as opened:
        valid = opened.validated()
        parse_files(valid)
        print(input_summary(valid, opened.document))
        print(f"\n{case} is a valid {opened.document['system']} case.")


@app.command()
def run(
    case: CaseFile,
    settings: Settings = None,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FOLDER", help="Where to write the report: CASE-report.")
    ] = None,
    as_json: Annotated[
        bool,
        typer.Option("--json", help="Print the results as one JSON object. Writes no report unless --out is given."),
    ] = False,
    strict: Strict = False,
) -> None:
    """Run a case, print a summary and write its report."""
    from ..systems import run_case
    from .summary import run_summary

    with open_case(case, settings) as opened, chatter_to_stderr():
        valid = opened.validated()
        outcome = run_case(valid)
    print(json.dumps(outcome.to_dict(), allow_nan=False) if as_json else run_summary(valid, outcome), flush=True)
    if out or not as_json:
        from ..report import write_report

        with chatter_to_stderr():
            page = write_report(valid, outcome, out or f"{case.stem}-report", source=case, written=opened.document)
        if not as_json:
            print(f"\nReport: {page}")
    if strict and not outcome.passed:
        typer.echo(f"Limits not met: {', '.join(check.name for check in outcome.checks if not check.passed)}", err=True)
        raise typer.Exit(LIMIT_FAILED)


@app.command()
def sweep(
    case: CaseFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help='An axis of the grid: a list, "ship.kg=4,5,6", or FROM:TO:COUNT, "ship.mass=1000 t:3000 t:5".',
        ),
    ] = None,
    random: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=LAW",
            help="A random key: uniform(LOW, HIGH), normal(MEAN, DEVIATION), lognormal(MEAN, DEVIATION) "
            "or triangular(LOW, MODE, HIGH).",
        ),
    ] = None,
    samples: Annotated[int | None, typer.Option(min=1, help="Random samples at each point of the grid.")] = None,
    seed: Annotated[int, typer.Option(min=0, help="Seed of the random samples.")] = 0,
    settings: Settings = None,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="Where to write the table: CASE-sweep.csv.")
    ] = None,
    workers: Annotated[int | None, typer.Option(min=1, help="Processes to use: one for each core.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
    ] = None,
    restart: Annotated[bool, typer.Option("--restart", help="Discard the stored runs instead of resuming.")] = False,
    strict: Strict = False,
) -> None:
    """Run a case over a grid or random samples, into one table.

    An interrupted sweep resumes when the same command is given again.
    """
    from .sweeping import executor_at, plan_points, sweep_case, sweep_summary

    table = out or Path(f"{case.stem}-sweep.csv")
    with open_case(case, settings) as opened, chatter_to_stderr():
        points = plan_points(opened, vary or [], random or [], samples, seed)
        with executor_at(scheduler) as executor:
            rows = sweep_case(opened, points, table, restart, executor, workers)
    print(sweep_summary(rows, table))
    if all(row.error for row in rows):
        raise typer.Exit(RUN_FAILED)
    if strict and not all(row.results.get("limits_passed") for row in rows):
        raise typer.Exit(LIMIT_FAILED)


@app.command()
def export(
    case: CaseFile,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The file to write. Its suffix chooses the format.")],
    settings: Settings = None,
) -> None:
    """Write a case's model for another tool.

    The formats are .mo (Modelica), .fmu (FMI 3), .casadi (the DAE as a CasADi function), .tex (the equations), and
    .svg, .png or .pdf (a diagram of the components).
    """
    from .exporting import export_case

    with open_case(case, settings) as opened, chatter_to_stderr():
        export_case(opened.validated(), file)
    print(f"Wrote {file}")
