"""A problem for those who work in CasADi: as a nonlinear program, as an `Opti`, or as a saved solver."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import casadi
import numpy as np

from ...equations.vectors import Vector
from ...files import atomic_path
from ..result import Key
from .formulation import Formulation
from .ipopt import Effort, make_solver, solver_options
from .program import matrix
from .refinement import Draft, Settings
from .search import Search
from .solution import Solution
from .statement import Statement


class CasadiProblem:
    """The scaled nonlinear program.

    `nlp` is for `casadi.nlpsol`, and `arguments` holds the guess and the bounds to call that with. `trajectories` is a
    function from the program's x to `time`, `objective`, and the controls, the states and the unknown constants.
    """

    def __init__(self, statement: Statement, last: tuple[Solution, Draft] | None, intervals: int | None) -> None:
        self._form = form = Formulation(statement)
        search = Search(form, Settings(1e-4, False, None, False), intervals)
        if last is None:
            draft = replace(search.first_draft(), band=1e-3)
        else:
            solution, solved = last
            mesh = solved.path.grid.mesh if intervals is None else None
            draft = replace(search.draft_from(solution, mesh), band=solved.band, solved=True)
            if intervals is None and solved.probed.shape == draft.probed.shape:
                draft.probed = solved.probed
        self._program, self._path = search.refiner.program(draft), draft.path
        self.nlp: dict[str, Any] = self._program.nlp
        self.arguments = self._program.arguments
        self.trajectories = self._reader(())

    def opti(self) -> Any:
        """The program as a `casadi.Opti` with its guess and IPOPT set, to add to. Its unknowns are `opti.x`."""
        opti, given = casadi.Opti(), self.arguments
        x = opti.variable(len(given["x0"]))
        f, g = casadi.Function("nlp", [self.nlp["x"]], [self.nlp["f"], self.nlp["g"]])(x)
        opti.minimize(f)
        for values, low, high in ((g, given["lbg"], given["ubg"]), (x, given["lbx"], given["ubx"])):
            rows = np.flatnonzero(np.isfinite(low) | np.isfinite(high))
            if len(rows):
                opti.subject_to(opti.bounded(low[rows], values[rows.tolist()], high[rows]))
        opti.set_initial(x, given["x0"])
        opti.solver("ipopt", {"print_time": False, "detect_simple_bounds": True, "ipopt": solver_options(Effort())})
        return opti

    def _reader(self, keys: Sequence[Key]) -> Any:
        form, grid, program = self._form, self._path.grid, self._program
        statement, shown = form.statement, Solution(form, self._path)
        keys = keys or [*(u.name for u in statement.controls), *map(form.model.label, form.model.states)]
        found = [shown._find(key) for key in keys]
        values = [form.lower_exactly(each if isinstance(each, Vector) else [each]) for each in found]
        at_point = casadi.Function("outputs", [form.point], values)
        reader, offset = grid.reader(shown._interval, shown._fraction)
        unknowns = self.nlp["x"] * program.scale
        points = casadi.reshape(matrix(reader) @ unknowns + offset, form.slots.size, -1)
        phase, share = shown._shares()
        elapsed = np.clip((phase + share)[:, None] - np.arange(len(statement.phases)), 0, 1)
        outputs = {"time": statement.start_time + casadi.DM(elapsed) @ unknowns[: len(statement.phases)]}
        outputs["objective"] = program.objective(self.nlp["f"])
        series = at_point.map(points.shape[1]).call([points])
        outputs |= {str(key): value.T for key, value in zip(keys, series, strict=True)}
        for position, unknown in enumerate([*statement.durations, *statement.unknowns]):
            if not unknown.is_argument:
                outputs.setdefault(unknown.symbol.name, unknowns[position])
        return casadi.Function("trajectories", [self.nlp["x"]], list(outputs.values()), ["unknowns"], list(outputs))


def save_solver(path: str | os.PathLike[str], problem: CasadiProblem, outputs: Sequence[Key]) -> None:
    """The arguments are unknowns of the program that their bounds pin. A failed solve raises, in CasADi too."""
    statement, program = problem._form.statement, problem._program
    arguments = {len(statement.phases) + i: each for i, each in enumerate(statement.unknowns) if each.is_argument}
    symbols = [casadi.MX.sym("argument") for _ in arguments]
    given = {name: casadi.MX(casadi.DM(values)) for name, values in program.arguments.items()}
    for position, symbol in zip(arguments, symbols, strict=True):
        for name in ("x0", "lbx", "ubx"):
            given[name][position] = symbol / program.scale[position]
    solver = make_solver(program.nlp, program.derivatives, Effort(1e-2), error_on_fail=True)
    reader = problem._reader(outputs)
    names = [each.symbol.name for each in arguments.values()]
    results = [f"{name}_out" if name in names else name for name in reader.name_out()]
    defaults = {"default_in": [each.guess for each in arguments.values()]}
    function = casadi.Function("optimum", symbols, reader.call([solver(**given)["x"]]), names, results, defaults)
    with atomic_path(path) as temporary:
        function.save(str(temporary))
