"""Find a ship's roll period and its linear and quadratic damping from two noisy roll-decay tests."""

import numpy as np

import marinica as mr


class Roll(mr.Component):
    frequency: mr.Parameter = mr.Parameter("rad/s", "Natural frequency", default=0.52, min=0)
    linear: mr.Parameter = mr.Parameter("1/s", "Linear damping", default=0.02, min=0)
    quadratic: mr.Parameter = mr.Parameter("1/rad", "Quadratic damping", default=0.4, min=0)
    heel = mr.Variable("rad", "Angle of roll", start=0)

    def equations(self) -> mr.Equations:
        rate = mr.der(self.heel)
        yield mr.der(rate) + (self.linear + self.quadratic * abs(rate)) * rate + self.frequency**2 * self.heel == 0


model = mr.build(Roll())
time, random = np.arange(0, 120, 0.25), np.random.default_rng(1)
runs = []
for degrees in (5, 15):  # simulated tests stand in for measured ones
    heel = model.simulate(times=time, start={"heel": np.radians(degrees)})["heel"] + random.normal(0, 0.003, len(time))
    runs.append(mr.Measurement(time, {"heel": heel}, name=f"from {degrees}°"))

fit = mr.fit(model, runs, {"frequency": 0.3, "linear": 0.1, "quadratic": 0.1}, starts=["heel", "der(heel)"])
print(fit)
fit.plot().savefig("roll_decay.png")
