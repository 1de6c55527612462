"""The keys of an identification case."""

from typing import Literal

from ... import case as base
from ...case import CaseError, ExistingFile, Section, option, quantity
from ..steering.sections import Particulars


class Column(Section):
    """Where a signal stands in the logs."""

    column: int | str = option("The column's heading, or its number from 1")
    unit: str | None = option("Its unit, if the logs state none", default=None)
    sign: Literal[1, -1] | None = option(
        "-1 if the logs count it positive to port; found from the logs if left out", default=None
    )


class Columns(Section):
    """The columns of the logs. Those left out are looked for under their usual headings."""

    time: Column | None = option("Time", default=None)
    rudder: Column | None = option("Measured rudder angle", default=None)
    heading: Column | None = option("Heading; given without yaw_rate, it is used alone", default=None)
    yaw_rate: Column | None = option("Yaw rate; given without heading, it is used alone", default=None)


class Trials(Section):
    """The logs, all of one ship at one loading and approach speed."""

    fit: list[ExistingFile] = option("Logs to fit: zigzags, turning circles or any other steering")
    unseen: list[ExistingFile] = option("Logs to predict without fitting them", default=[], key="check")
    steering_diagram: list[tuple[float, float]] = quantity(
        ("rad", "rad/s"), "Rudder angle and yaw rate of steady turns, to starboard, for the first estimate", default=[]
    )


class Limits(Section):
    """When the model counts as adequate."""

    correlation: float = quantity("1", "Least correlation with each run's yaw rate", default=0.95, above=0, max=1)
    rms: float | None = quantity("rad/s", "Largest RMS error of each run's yaw rate", default=None, above=0)


class Case(base.Case):
    """The identification of a ship from its trials."""

    columns: Columns = option("The columns of the logs", default={})
    trials: Trials = option("The logs")
    ship: Particulars = option("What is known of the ship; it is copied to the steering case", default={})
    limits: Limits = option("The verdict's limits", default={})

    def check(self) -> None:
        if not self.trials.fit:
            raise CaseError("trials.fit", "name at least one log")
        fitted = {path.resolve() for path in self.trials.fit}
        for path in self.trials.unseen:
            if path.resolve() in fitted:
                raise CaseError("trials.check", f"{path.name} is fitted too, so it would check nothing")
