"""Optimal-control problems with known optima, stated as text.

COPS is Dolan, Moré and Munson, "Benchmarking optimization software with COPS 3.0". Betts is "Practical methods for
optimal control and estimation using nonlinear programming". Their optima are the figures commonly quoted, and have not
been checked against the books themselves.
"""

import math
from dataclasses import dataclass, field

import marinica as mr

FUNCTIONS = {name: getattr(mr, name) for name in mr.__all__ if name.islower()} | {"pi": math.pi}


def model_of(variables, equations, inputs=None, parameters=None):
    """A variable is its start, or None for none. An input is (min, max), or (min, max, guess)."""
    members = {name: mr.Parameter(default=value) for name, value in (parameters or {}).items()}
    members |= {name: mr.Variable(**(v if isinstance(v, dict) else {"start": v})) for name, v in variables.items()}
    members |= {name: mr.Input(**dict(zip(("min", "max", "guess"), u))) for name, u in (inputs or {}).items()}  # noqa: B905
    declared = list(members)

    def written(self):
        for text in equations:
            yield eval(text, FUNCTIONS | {name: getattr(self, name) for name in declared})

    return mr.build(type(mr.Component)("Plant", (mr.Component,), members | {"equations": written})())


@dataclass
class Known:
    optimum: float
    duration: object
    variables: dict
    inputs: dict
    equations: list
    objective: str
    limits: list = field(default_factory=list)

    def problem(self):
        model = model_of(self.variables, self.equations, self.inputs)
        problem = mr.OptimalControl(model, duration=self.duration)
        names = FUNCTIONS | {name: model[name] for name in [*self.variables, *self.inputs]}
        names |= {name: getattr(problem, name) for name in ("duration", "integral", "initial", "final")}
        problem.minimize(eval(self.objective, names))
        for text in self.limits:
            problem.subject_to(eval(text, names))
        return problem


def ends(**values):
    return [f"final({name}) == {value}" for name, value in values.items()]


def _boundary_layer(x, sign):
    """The cost of the stable or the unstable manifold of x' = u - x**3, from the Hamilton-Jacobi equation."""
    return sign * x**4 / 2 + (x * x * math.sqrt(1 + x**4) + math.asinh(x * x)) / 2


FREE = (None, None)
CART = ["der(x) == v", "der(v) == u"]
KNOWN = {
    # Closed forms.
    "brachistochrone": Known(
        math.pi / math.sqrt(9.8), (0.1, 10), {"x": 0, "y": 0, "v": 0}, {"a": (0, math.pi, 1)},
        ["der(x) == v*sin(a)", "der(y) == v*cos(a)", "der(v) == 9.8*cos(a)"], "duration", ends(x=math.pi, y=2),
    ),
    "bryson_denham": Known(
        4, 1, {"x": 0, "v": 1}, {"u": FREE}, CART, "integral(u**2/2)", ["x <= 1/9", *ends(x=0, v=-1)]
    ),
    "bang_bang": Known(30, (1, 100), {"x": 0, "v": 0}, {"u": (-2, 1)}, CART, "duration", ends(x=300, v=0)),
    "moon_lander": Known(
        math.sqrt(68), (0.1, 100), {"h": 10, "v": -2}, {"u": (0, 3)},
        ["der(h) == v", "der(v) == u - 1.5"], "integral(u)", ends(h=0, v=0),
    ),
    "least_fuel": Known(
        3 - math.sqrt(5), 3, {"x": 0, "v": 0}, {"u": (-1, 1)}, CART, "integral(abs(u))", ends(x=1, v=0)
    ),
    "singular_arc": Known(1 / 3, 2, {"x": 1}, {"u": (-1, 1)}, ["der(x) == u"], "integral(x**2)"),
    "hyper_sensitive": Known(
        _boundary_layer(1, -1) + _boundary_layer(1.5, 1), 10_000, {"x": 1}, {"u": FREE},
        ["der(x) == u - x**3"], "integral(x**2 + u**2)", ends(x=1.5),
    ),
    # COPS.
    "goddard": Known(
        -1.01283, (0.01, 1), {"h": 1, "v": 0, "m": 1}, {"u": (0, 3.5)},
        ["der(h) == v", "m*der(v) == u - 310*v**2*exp(500*(1 - h)) - m/h**2", "der(m) == -2*u"],
        "-final(h)", ["v >= 0", "h >= 1", *ends(m=0.6)],
    ),
    "catalyst_mixing": Known(
        -0.0480556, 1, {"a": 1, "b": 0}, {"u": (0, 1)},
        ["der(a) == u*(10*b - a)", "der(b) == u*(a - 10*b) - (1 - u)*b"], "final(a + b) - 1",
    ),
    "particle_steering": Known(
        0.554571, (0.1, 5), {"x": 0, "y": 0, "p": 0, "q": 0}, {"u": (-math.pi / 2, math.pi / 2)},
        ["der(x) == p", "der(y) == q", "der(p) == 100*cos(u)", "der(q) == 100*sin(u)"],
        "duration", ends(y=5, p=45, q=0),
    ),
    "hanging_chain": Known(
        5.06848, 1, {"x": 1}, {"u": FREE}, ["der(x) == u"], "integral(x*sqrt(1 + u**2))",
        ["integral(sqrt(1 + u**2)) == 4", *ends(x=3)],
    ),
    "robot_arm": Known(
        9.14093, (1, 50), {"r": 4.5, "a": 0, "b": math.pi / 4, "vr": 0, "va": 0, "vb": 0},
        dict.fromkeys("uvw", (-1, 1)),
        ["der(r) == vr", "der(a) == va", "der(b) == vb", "5*der(vr) == u",
         "((5 - r)**3 + r**3)/3*sin(b)**2*der(va) == v", "((5 - r)**3 + r**3)/3*der(vb) == w"],
        "duration", ends(r=4.5, a="2*pi/3", b="pi/4", vr=0, va=0, vb=0),
    ),
    # Betts.
    "rayleigh_mixed": Known(
        44.80444, 4.5, {"x": -5, "v": -5}, {"u": FREE}, ["der(x) == v", "der(v) == v*(1.4 - 0.14*v**2) - x + 4*u"],
        "integral(x**2 + u**2)", ["u + x/6 <= 0"],
    ),
    # The Van der Pol oscillator with a limit on its speed and none on its control.
    "van_der_pol": Known(
        2.95370, 5, {"v": 0, "x": 1}, {"u": FREE}, ["der(v) == (1 - x**2)*v - x + u", "der(x) == v"],
        "integral(x**2 + v**2 + u**2)", ["v >= -0.4"],
    ),
    # Luus, "Iterative dynamic programming". From u = 0 a local search ends at 0.2444.
    "stirred_tank": Known(
        0.133094, 0.78, {"a": 0.09, "b": 0.09}, {"u": FREE},
        ["der(a) == -(2 + u)*(a + 0.25) + (b + 0.5)*exp(25*a/(a + 2))",
         "der(b) == 0.5 - b - (b + 0.5)*exp(25*a/(a + 2))"],
        "integral(a**2 + b**2 + 0.1*u**2)",
    ),
    # Bryson and Ho, "Applied optimal control".
    "orbit_raising": Known(
        -1.52528, 3.32, {"r": 1, "p": 0, "q": 1}, {"a": (None, None, 1)},
        ["der(r) == p", "der(p) == q**2/r - 1/r**2 + 0.1405*sin(a)/(1 - 0.0749*time)",
         "der(q) == -p*q/r + 0.1405*cos(a)/(1 - 0.0749*time)"], "-final(r)", ["final(q - 1/sqrt(r)) == 0", *ends(p=0)],
    ),
}  # fmt: skip
