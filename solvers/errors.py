"""The error that says a run failed."""

from typing import Any


class SolverError(Exception):
    """A run or a solve failed.

    `time` and `variables` say when and where, if that is known. `result` holds all that was computed until then.
    `requirement` is the text of the `mr.require` that stopped the run, if one did.
    """

    def __init__(
        self,
        message: str,
        *,
        time: float | None = None,
        variables: tuple[str, ...] = (),
        requirement: str | None = None,
    ) -> None:
        super().__init__(message)
        self.time = time
        self.variables = variables
        self.requirement = requirement
        self.result: Any = None
