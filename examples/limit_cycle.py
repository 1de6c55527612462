"""Predict the self-oscillation of a relay loop by harmonic balance, and check it by simulation."""

import numpy as np

import marinica as mr
from marinica.components.signals import Relay, TransferFunction
from marinica.systems.steering_gear import HarmonicBalance


class RelayLoop(mr.Component):
    """A relay with hysteresis that drives K / (s (T₁s + 1)(T₂s + 1))."""

    relay = Relay(level=2, threshold=0.05)
    plant = TransferFunction(numerator=[3], denominator=[0.5 * 0.1, 0.5 + 0.1, 1, 0])

    def equations(self) -> mr.Equations:
        yield mr.connect(self.relay.y, self.plant.u)
        yield self.relay.u == -self.plant.y


loop = RelayLoop()
model = mr.build(loop)
(cycle,) = HarmonicBalance(model, loop.relay).cycles
error = model.simulate(40, points=4001)["relay.u"]
print(f"Predicted: ±{cycle.amplitude:.3f} with a period of {cycle.period:.3f} s, stable: {cycle.stable}")
print(f"Simulated: ±{np.ptp(error[-1000:]) / 2:.3f}")
