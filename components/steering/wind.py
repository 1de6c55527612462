"""What the wind does to a ship's heading and track."""

from ... import equations as mr


class Wind(mr.Component):
    """The apparent wind's yaw moment, which goes as sin 2γ, and its side force, as sin γ, for its angle γ off the bow.

    The rudder's and the hull's forces go as the square of the ship's speed, so both effects grow as the square of the
    apparent wind over that speed.
    """

    speed: mr.Parameter = mr.Parameter("m/s", "True wind speed", default=0, min=0)
    direction: mr.Parameter = mr.Parameter("rad", "Direction from which the wind blows", default=0)
    ship_speed: mr.Parameter = mr.Parameter("m/s", "Ship's speed through the water", min=0)
    helm: mr.Parameter = mr.Parameter(
        "rad", "Rudder equivalent of a wind at the ship's speed, 45° off the bow; positive luffs", default=0
    )
    beam_leeway: mr.Parameter = mr.Parameter("rad", "Leeway in a wind at the ship's speed, on the beam", default=0)

    heading = mr.Input("rad", "Heading")
    equivalent_rudder = mr.Output("rad", "Rudder angle that would give the same yaw moment")
    leeway = mr.Output("rad", "Drift to port")

    def equations(self) -> mr.Equations:
        off_bow, strength = self.direction - self.heading, self.speed / self.ship_speed
        ahead, abeam = 1 + strength * mr.cos(off_bow), strength * mr.sin(off_bow)
        yield self.equivalent_rudder == 2 * self.helm * ahead * abeam
        # The small term keeps this differentiable when the ship runs with the wind at the wind's speed.
        yield self.leeway == mr.atan(self.beam_leeway * abeam * mr.sqrt(ahead**2 + abeam**2 + 1e-12))
