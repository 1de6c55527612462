"""Linear blocks."""

from collections.abc import Sequence

from ... import equations as mr
from ...equations import Expr, Value
from .blocks import Block, Source


class Gain(Block):
    """y = k·u."""

    gain: mr.Parameter = mr.Parameter(None, "Gain k")

    def equations(self) -> mr.Equations:
        yield self.y == self.gain * self.u


class Sum(Source):
    """The sum of the inputs `u[i]`, each times its weight. `weights=(1, -1)` is a difference."""

    weights: Sequence[Value] = (1, 1)

    @mr.part
    def u(self) -> list[mr.Input]:
        return [mr.Input(None, "Term") for _ in self.weights]

    def equations(self) -> mr.Equations:
        yield self.y == mr.total(weight * term for weight, term in zip(self.weights, self.u, strict=True))


class _Dynamic(Block):
    gain: mr.Parameter = mr.Parameter(None, "Gain k", default=1)
    start: mr.Parameter = mr.Parameter(None, "Output at the start", default=0)
    y = mr.Output(None, "Output", start=start)


class Integrator(_Dynamic):
    """k / s."""

    def equations(self) -> mr.Equations:
        yield mr.der(self.y) == self.gain * self.u


class FirstOrder(_Dynamic):
    """k / (Ts + 1)."""

    time_constant: mr.Parameter = mr.Parameter("s", "Time constant T", min=1e-12)

    def equations(self) -> mr.Equations:
        yield self.time_constant * mr.der(self.y) + self.y == self.gain * self.u


class SecondOrder(_Dynamic):
    """k / (T²s² + 2ζTs + 1)."""

    time_constant: mr.Parameter = mr.Parameter("s", "Time constant T, the inverse of the natural frequency", min=1e-12)
    damping: mr.Parameter = mr.Parameter("1", "Damping ratio ζ", default=1, min=0)
    rate = mr.Variable(None, "Rate of the output", start=0)

    def equations(self) -> mr.Equations:
        lag = self.time_constant
        yield mr.der(self.y) == self.rate
        yield lag**2 * mr.der(self.rate) + 2 * self.damping * lag * self.rate + self.y == self.gain * self.u


class LeadLag(Block):
    """k·(T_lead·s + 1) / (T_lag·s + 1)."""

    lead: mr.Parameter = mr.Parameter("s", "Time constant of the numerator")
    lag: mr.Parameter = mr.Parameter("s", "Time constant of the denominator", min=1e-12)
    gain: mr.Parameter = mr.Parameter(None, "Gain k", default=1)
    lagged = mr.Variable(None, "The input after the lag", start=0)

    def equations(self) -> mr.Equations:
        yield self.lag * mr.der(self.lagged) + self.lagged == self.u
        yield self.y == self.gain * (self.lagged + self.lead * mr.der(self.lagged))


class TransferFunction(Block):
    """A ratio of polynomials in s, each given by its coefficients from the highest power down. It starts at rest."""

    numerator: Sequence[Value]
    denominator: Sequence[Value]

    @mr.part
    def states(self) -> list[mr.Variable]:
        leading = self.denominator[0] if len(self.denominator) else 0
        if not 0 < len(self.numerator) <= len(self.denominator) or (not isinstance(leading, Expr) and leading == 0):
            raise mr.ModelError(
                f"{self!r} needs a denominator that begins with a non-zero coefficient and is at least as long as the"
                " numerator. Add a fast lag to a pure derivative."
            )
        return [mr.Variable(None, "State of the observer form", start=0) for _ in range(len(self.denominator) - 1)]

    def equations(self) -> mr.Equations:
        # In observer form the first state has the output's size whatever the gain, so tolerances mean what they say.
        states: list[Value] = [*self.states, 0]
        numerator = [*[0] * (len(states) - len(self.numerator)), *self.numerator]
        drives = [
            (b * self.u - a * self.y) / self.denominator[0] for a, b in zip(self.denominator, numerator, strict=True)
        ]
        yield self.y == states[0] + numerator[0] / self.denominator[0] * self.u
        for state, following, drive in zip(self.states, states[1:], drives[1:], strict=True):
            yield mr.der(state) == following + drive
