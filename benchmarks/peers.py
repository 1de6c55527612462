"""The other tools, each set up as one who knows it would, at the same tolerances and output times."""

import functools
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import casadi
import numpy as np

from .timing import ATOL, RTOL, Check, Timing, quickest

RUMOCA_SOLVERS = ("rk-like", "bdf")
_STEPS = {"max_num_steps": 1_000_000}
_SUNDIALS = {**_STEPS, "disable_internal_warnings": True}
_CASADI_INTEGRATORS = {
    "erk": ("erk", _STEPS),
    "rosenbrock": ("rosenbrock", _STEPS),
    "cvodes": ("cvodes", _SUNDIALS),
    "cvodes Adams": (
        "cvodes",
        {**_SUNDIALS, "linear_multistep_method": "adams", "nonlinear_solver_iteration": "functional"},
    ),
    "idas": ("idas", _SUNDIALS),
}


class HandWrittenCasadi:
    """An ODE in one or more `forms`, such as SX and MX. An answer has a row of states for each time."""

    def __init__(self, forms: Sequence[dict[str, Any]], times: Any, start: Any, parameters: Any) -> None:
        self._forms, self._times = forms, times
        self._arguments = {"x0": np.array(start, float), "p": np.array(parameters, float)}

    def interpreted(self, check: Check, integrators: Sequence[str] = tuple(_CASADI_INTEGRATORS)) -> Timing:
        return quickest(((f"CasADi {name}", self._bound(each)) for name, each in self._made(integrators)), check)

    def compiled(self, check: Check, integrators: Sequence[str] = ("erk", "rosenbrock")) -> Timing:
        """With the whole integrator generated as C, which only these two allow."""
        made = self._made(integrators, self._forms[:1])
        return quickest(((f"CasADi {name} in C", self._bound(_compile(each))) for name, each in made), check)

    def _made(self, names: Sequence[str], forms: Sequence[dict[str, Any]] = ()) -> Iterator[tuple[str, Any]]:
        for name in names:
            plugin, options = _CASADI_INTEGRATORS[name]
            options = {**options, "reltol": RTOL, "abstol": ATOL}
            for form in forms or self._forms:
                yield name, casadi.integrator("run", plugin, form, self._times[0], self._times, options)

    def _bound(self, integrator: Any) -> Callable[[], Any]:
        """A call through buffers, since turning CasADi's matrices into arrays can cost more than the run."""
        buffer, call = integrator.buffer()
        states = np.zeros((len(self._times), len(self._arguments["x0"])))
        for name, values in self._arguments.items():
            buffer.set_arg(integrator.index_in(name), values.data)
        buffer.set_res(integrator.index_out("xf"), states.data)

        def run() -> Any:
            call()
            if buffer.ret():
                raise RuntimeError("the integrator failed")
            return states

        return run


def _compile(function: Any) -> Any:
    generator = casadi.CodeGenerator("peer")
    generator.add(function)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "peer.c").write_text(generator.dump())
        command = [os.environ.get("CC", "cc"), "-O2", "-shared", "-fPIC", "peer.c", "-o", "peer.so", "-lm"]
        subprocess.run(command, cwd=folder, check=True)
        return casadi.external(function.name(), str(Path(folder, "peer.so")))


def hand_written_scipy(
    rates: Callable[..., Any], times: Any, start: Any, methods: Mapping[str, dict[str, Any]], check: Check
) -> Timing:
    """The quickest of the `methods` of solve_ivp, each with its options. An answer is as for CasADi."""
    from scipy.integrate import solve_ivp

    def run(method: Any) -> Any:
        span = times[0], times[-1]
        solution = solve_ivp(rates, span, start, method, times, rtol=RTOL, atol=ATOL, **methods[method])
        if not solution.success:
            raise RuntimeError(solution.message)
        return solution.y.T

    return quickest(((f"SciPy {method}", functools.partial(run, method)) for method in methods), check)


def rumoca_model(source: str, name: str) -> Any:
    import rumoca

    return rumoca.Session().loads(source, model=name)


def rumoca_run(model: Any, solver: str, times: Any, **parameters: float) -> Any:
    import rumoca

    settings = rumoca.SimConfig(solver=solver, rtol=RTOL, atol=ATOL)
    return model.simulate((times[0], times[-1]), dt=times[1] - times[0], config=settings, params=parameters)
