"""Derive a buoy's equation in SymPy, then write the model as LaTeX, as Modelica and as an FMU."""

import tempfile
from pathlib import Path

import sympy as sp
from sympy.physics.mechanics import dynamicsymbols

import marinica as mr

t, mass, area, damping, weight = sp.symbols("t mass area damping weight")
draft, pull = dynamicsymbols("draft pull")
buoyancy = sp.Piecewise((weight * area * draft, draft > 0), (0, True))
motion = sp.Eq(mass * draft.diff(t, 2), 9.81 * mass + pull - buoyancy - damping * draft.diff(t))


class Buoy(mr.Component):
    """A spar buoy that is pulled under and let go."""

    mass: mr.Parameter = mr.Parameter("kg", "Mass", default=500, min=0)
    area: mr.Parameter = mr.Parameter("m^2", "Waterplane area", default=0.5, min=0)
    damping: mr.Parameter = mr.Parameter("N*s/m", "Damping", default=100, min=0)
    pull = mr.Input("N", "Downward pull of the mooring", default=0)
    draft = mr.Output("m", "Draft", start=2.5)

    def equations(self) -> mr.Equations:
        yield mr.from_sympy(motion, self, weight=1025 * 9.81)


model = mr.build(Buoy())
print(f"It jumps {-model.simulate(stop=5)['draft'].min():.2f} m clear of the water.")
print(model.to_sympy(reduced=True)[0])
print(model.to_latex())
print(model.to_modelica())
with tempfile.TemporaryDirectory() as folder:
    unit = model.to_fmu(Path(folder, "buoy.fmu"))
    print(f"{unit.name}: {unit.stat().st_size} bytes")
