"""Servo flow regulators on a common line, with load sensing and flow sharing.

A pump of constant delivery and a regulator both set a flow, so in series they leave the pressure between them open.
As in a load-sensing valve block, an unloader settles it: it spills what the regulators do not take, and when they ask
for more than there is, each gets the same part of its demand.
"""

from collections.abc import Mapping, Sequence

from ... import equations as mr
from ...equations import Value
from .ports import FluidPort, TwoPort, yielding
from .pumps import BasePump

FULL_ORDER = 10.0  # V
TRICKLE = 1e-9  # m³/s; keeps the share defined with no supply and no demand
IDLE_WEIGHT = 1e-4  # lets shut regulators set the line's pressure when no other does


class PilotPort(mr.Connector):
    """The pilot line between an unloader and its regulators."""

    share = mr.Potential("1", "Part of its demand that each regulator gets")
    demand = mr.Flow("m^3/s", "Flow that the component asks for")
    margin = mr.Potential("Pa", "Drop that the line keeps across the regulators", nominal=1e5)
    excess = mr.Flow("W", "Drop beyond the margin, weighted by the demand", nominal=1e5)


class FlowRegulator(TwoPort):
    """A servo valve, T²Q'' + 2ζTQ' + Q = k·u, that passes Q if the pumps deliver it.

    Its tank is at the outlet, or at the inlet if it `drains`. It shuts against a tank that is full or empty. From the
    time `fails_at`, if one is given, it ignores the order and moves to `failed_opening`.
    """

    rated_flow: mr.Parameter = mr.Parameter("m^3/s", "Flow at 10 V", min=0)
    time_constant: mr.Parameter = mr.Parameter("s", "Time constant T", default=10, min=1e-6)
    damping: mr.Parameter = mr.Parameter("1", "Damping ratio ζ; less would overshoot the seat", default=1, min=1)
    max_pressure: mr.Parameter = mr.Parameter("Pa", "Tank pressure against which it shuts", default=1e6, min=0)
    drains: bool = False
    fails_at: Value | None = None
    failed_opening: mr.Parameter = mr.Parameter("1", "Where it sticks: 0 shut, 1 open", default=0, min=0, max=1)
    pilot = PilotPort()
    order = mr.Input("V", "Control voltage", min=0, max=FULL_ORDER)
    opening = mr.Variable("1", "Q as a part of the rated flow", start=0)
    opening_rate = mr.Variable("1/s", "Rate of the opening", start=0)

    def equations(self) -> mr.Equations:
        wanted = self.order / FULL_ORDER
        if self.fails_at is not None:
            wanted = mr.where(mr.time < self.fails_at, wanted, self.failed_opening)
        lag = self.time_constant
        yield mr.der(self.opening) == self.opening_rate
        yield lag**2 * mr.der(self.opening_rate) + 2 * self.damping * lag * self.opening_rate + self.opening == wanted

        load = -self.inlet.p if self.drains else self.outlet.p
        yield self.pilot.demand == self.rated_flow * self.opening * yielding(load, self.max_pressure)
        yield self.pilot.excess == (self.pilot.demand + IDLE_WEIGHT * self.rated_flow) * (self.drop - self.pilot.margin)
        yield self.flow == self.pilot.share * self.pilot.demand


class Unloader(mr.Component):
    """Stands between pumps and regulators: sets the line's pressure, shares out the delivery and spills the rest.

    The drop across the regulators, averaged by their demands, is `margin`. On a line that `drains`, the pumps draw
    from it, and `spill` makes up from the sea what the regulators do not give.
    """

    margin: mr.Parameter = mr.Parameter("Pa", "Mean drop across the regulators", default=2e4, min=0)
    drains: bool = False
    pumps = FluidPort()
    line = FluidPort()
    spill = FluidPort()
    pilot = PilotPort()
    supply = mr.Variable("m^3/s", "What the pumps deliver")

    def equations(self) -> mr.Equations:
        available = mr.maximum(self.supply, 0)
        yield self.supply == (-self.pumps.q if self.drains else self.pumps.q)
        yield self.pumps.q + self.line.q + self.spill.q == 0
        yield self.pumps.p == self.line.p
        yield self.pilot.share == (available + TRICKLE) / (mr.maximum(-self.pilot.demand, available) + TRICKLE)
        yield self.pilot.margin == self.margin
        yield self.pilot.excess == 0


class PumpLine(mr.Component):
    """Pumps in parallel that fill tanks from `sea_port`, or drain them to it, through one regulator for each tank.

    Connect `branches[i]` to tank i and drive `regulators[i].order`. An optional `main`, such as a pipe, carries the
    whole delivery. `stuck` maps a regulator's index to the time at which it fails and the opening that it then takes.
    """

    pumps: Sequence[BasePump]
    count: int
    main: TwoPort | None = None
    drains: bool = False
    stuck: Mapping[int, tuple[Value, Value]] | None = None
    regulator_flow: mr.Parameter = mr.Parameter("m^3/s", "Flow of one regulator at 10 V", min=0)
    time_constant: mr.Parameter = mr.Parameter("s", "Time constant of the regulators", default=10, min=1e-6)
    sea_port = FluidPort()

    @mr.part
    def branches(self) -> list[FluidPort]:
        return [FluidPort() for _ in range(self.count)]

    @mr.part
    def unloader(self) -> Unloader:
        return Unloader(drains=self.drains)

    @mr.part
    def regulators(self) -> list[FlowRegulator]:
        stuck = self.stuck or {}
        if not self.pumps or self.count < 1 or not set(stuck) <= set(range(self.count)):
            raise mr.ModelError(f"{self!r} needs a pump and a branch, and `stuck` must count its branches from 0.")
        return [
            FlowRegulator(
                rated_flow=self.regulator_flow,
                time_constant=self.time_constant,
                drains=self.drains,
                fails_at=fails_at,
                failed_opening=opening,
            )
            for fails_at, opening in (stuck.get(index, (None, 0)) for index in range(self.count))
        ]

    def equations(self) -> mr.Equations:
        yield mr.connect(self.sea_port, self.unloader.spill, *map(self._seaward, self.pumps))
        if self.main is None:
            yield mr.connect(self.unloader.pumps, *map(self._tankward, self.pumps))
        else:
            yield mr.connect(self._seaward(self.main), *map(self._tankward, self.pumps))
            yield mr.connect(self._tankward(self.main), self.unloader.pumps)
        yield mr.connect(self.unloader.line, *map(self._seaward, self.regulators))
        yield mr.connect(self.unloader.pilot, *(regulator.pilot for regulator in self.regulators))
        for regulator, branch in zip(self.regulators, self.branches, strict=True):
            yield mr.connect(self._tankward(regulator), branch)

    def _seaward(self, member: TwoPort) -> FluidPort:
        return member.outlet if self.drains else member.inlet

    def _tankward(self, member: TwoPort) -> FluidPort:
        return member.inlet if self.drains else member.outlet
