"""A dock's tanks with their pumps and regulators."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

from ...components.hydraulics import BallastTank, CentrifugalPump, OpenSea, Pipe, Pump, PumpLine
from ...components.hydraulics.pumps import BasePump
from ...components.hydraulics.regulators import FULL_ORDER
from ...equations import Equations, ModelError, Parameter, Value, clip, connect, no_event, part
from .tanks import TankGrid

Line = Literal["filling", "draining"]
FaultKind = Literal["stuck_open", "stuck_shut", "pump_lost"]


class Fault(NamedTuple):
    """From `time` on, a regulator is stuck or a pump is lost. `number` counts tanks or pumps from 0."""

    kind: FaultKind
    time: Value
    line: Line
    number: int


class BallastPlant(TankGrid):
    """A filling and a draining line, each with its own pumps and a regulator for every tank."""

    pumps: int = 6  # on each line
    pump_flow: Parameter = Parameter("m^3/s", "Rated delivery of one pump", default="1800 m^3/h", min=0)
    valve_oversize: Parameter = Parameter("1", "A regulator's flow at 10 V over a tank's even share", default=1, min=0)
    valve_time_constant: Parameter = Parameter("s", "Time constant of the regulators", default=10, min=0)
    pump_head: Value | None = None  # at the rated delivery; gives the pumps a head curve
    main: tuple[Value, Value, Value] | None = None  # length, bore and fittings' loss of each line's main pipe
    faults: Sequence[Fault] = ()
    inlet = OpenSea()

    @property
    def delivery(self) -> Value:
        """What the pumps of one line are rated to deliver."""
        return self.pumps * self.pump_flow

    @part
    def valve_flow(self) -> Value:
        return self.valve_oversize * self.delivery / self.count

    @part
    def tanks(self) -> list[BallastTank]:
        return [
            BallastTank(
                heights=[box.floor[2] + box.height for box in liquid.chambers],
                areas=[box.area for box in liquid.chambers],
                start_volume=self.start_volume(liquid),
            )
            for liquid in self.liquids
        ]

    @part
    def filling(self) -> PumpLine:
        return self._line("filling")

    @part
    def draining(self) -> PumpLine:
        return self._line("draining")

    def equations(self) -> Equations:
        yield self.inlet.depth == self.hull.draft
        yield connect(self.inlet.port, self.filling.sea_port, self.draining.sea_port)
        for number, (tank, liquid) in enumerate(zip(self.tanks, self.liquids, strict=True)):
            opening = self.flows[number] / self.valve_flow
            yield connect(tank.port, self.filling.branches[number], self.draining.branches[number])
            yield liquid.volume == tank.volume
            yield self.filling.regulators[number].order == FULL_ORDER * no_event(clip(opening, 0, 1))
            yield self.draining.regulators[number].order == FULL_ORDER * no_event(clip(-opening, 0, 1))

    def _line(self, name: Line) -> PumpLine:
        lost: dict[int, Value] = {}
        stuck: dict[int, tuple[Value, Value]] = {}
        for fault in self.faults:
            count = self.pumps if fault.kind == "pump_lost" else self.count
            if (
                fault.kind not in get_args(FaultKind)
                or fault.line not in get_args(Line)
                or not 0 <= fault.number < count
            ):
                choices = f"{get_args(FaultKind)}, a line from {get_args(Line)}, and a number below {count}"
                raise ModelError(f"{self!r}: {fault} needs a kind from {choices}.")
            if fault.line == name and fault.kind == "pump_lost":
                lost[fault.number] = fault.time
            elif fault.line == name:
                stuck[fault.number] = fault.time, float(fault.kind == "stuck_open")
        return PumpLine(
            pumps=[self._pump(lost.get(number)) for number in range(self.pumps)],
            count=self.count,
            main=None if self.main is None else Pipe(length=self.main[0], diameter=self.main[1], fittings=self.main[2]),
            drains=name == "draining",
            stuck=stuck,
            regulator_flow=self.valve_flow,
            time_constant=self.valve_time_constant,
        )

    def _pump(self, fails_at: Value | None) -> BasePump:
        if self.pump_head is None:
            return Pump(rated_flow=self.pump_flow, fails_at=fails_at)
        return CentrifugalPump(rated_flow=self.pump_flow, rated_head=self.pump_head, fails_at=fails_at)
