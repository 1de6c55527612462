"""The ship with its rudder, alone and in each manoeuvre."""

import math
from typing import Any

from ... import equations as mr
from ...components.steering import NomotoShip, Rudder, ServoGear, Track, Zigzag
from ...solvers.model import Model
from ...solvers.result import Result
from . import sections


class SteeredShip(mr.Component):
    """A ship that follows a rudder order, with its track if its speed is known."""

    ship: NomotoShip
    rudder: Rudder | ServoGear
    track: Track | None = None

    order = mr.Input("rad", "Rudder order")

    def disturbance(self) -> mr.Value:
        """The rudder equivalent of all other yaw moments."""
        return 0.0

    def equations(self) -> mr.Equations:
        yield mr.connect(self.order, self.rudder.order)
        yield self.ship.rudder == self.rudder.angle + self.disturbance()
        if self.track is not None:
            yield mr.connect(self.ship.heading, self.track.heading)
            yield mr.connect(self.ship.yaw_rate, self.track.yaw_rate)


class ZigzagTrial(SteeredShip):
    helmsman: Zigzag = Zigzag(angle="10 deg")

    def equations(self) -> mr.Equations:
        yield mr.connect(self.helmsman.order, self.order)
        yield mr.connect(self.ship.heading, self.helmsman.heading)
        yield mr.connect(self.ship.yaw_rate, self.helmsman.yaw_rate)
        yield mr.when(abs(self.ship.heading) > 3 * math.pi, mr.terminate("out of control"), name="end")


class TurningTrial(SteeredShip):
    def equations(self) -> mr.Equations:
        turned = abs(self.ship.heading)
        yield mr.when(turned > math.pi / 2, name="quarter")
        yield mr.when(turned > math.pi, name="half")
        yield mr.when(turned > 4 * math.pi, mr.terminate("two circles"), name="end")


def parts(ship: sections.Ship, rudder: sections.Rudder) -> dict[str, Any]:
    """The keywords of a `SteeredShip` that starts northward on a straight course."""
    model = ship.coefficients()
    track = None if ship.speed is None else ship.track()
    return {"ship": model.ship(), "rudder": rudder.component(model.rudder_offset), "track": track}


def run_to_end(model: Model, latest: float, **settings: Any) -> Result:
    """A run that ends by itself, with its outputs spread over the time that it takes."""
    end = model.simulate(latest, points=2, rtol=1e-8, **settings).final.time
    return model.simulate(min(latest, 1.01 * end), points=809, rtol=1e-8, **settings)
