"""The `marinica` command: it runs one subcommand and turns whatever goes wrong into one message."""

import atexit
import gc
import io
import os
import sys
import warnings
from typing import NoReturn

from ..files import InputError
from .exits import BAD_INPUT, INTERRUPTED, RUN_FAILED

__all__ = ["main"]


def main() -> NoReturn:
    """Run the command line of this process and exit."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # an old console must not fail on a degree sign
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"
    # Most objects of this process come from imports and live to its end: scanning them often, or at exit, is waste.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        from .commands import app

        app(prog_name="marinica")
    except (KeyboardInterrupt, SystemExit) as stop:
        if isinstance(stop, SystemExit) and stop.code != INTERRUPTED:  # typer turns Ctrl-C into a silent exit
            raise
        _fail("Interrupted.", INTERRUPTED)
    except Exception as error:
        if os.environ.get("MARINICA_TRACEBACK"):
            raise
        _fail(f"Error: {_message(error)}", BAD_INPUT if isinstance(error, InputError | OSError) else RUN_FAILED)
    sys.exit(0)


def _message(error: Exception) -> str:
    if type(error).__module__.startswith("marinica."):  # our own errors are written for the user
        return str(error)
    if isinstance(error, OSError):
        path = error.filename2 or error.filename
        return f"{path}: {error.strerror}" if path else str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory for this case"
    return (
        f"an unexpected fault in marinica: {type(error).__name__}: {error}\n"
        "  Set the environment variable MARINICA_TRACEBACK=1 to see where it arose."
    )


def _fail(message: str, code: int) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(code)
