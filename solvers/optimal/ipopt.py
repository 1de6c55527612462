"""IPOPT: its options and its verdicts."""

from dataclasses import dataclass
from typing import Any

import casadi
import numpy as np

from ..dae.interrupts import interruptible
from ..parameters import Array

_OPTIONS = {
    "sb": "yes",
    "print_level": 0,
    "option_file_name": "",
    "tol": 1e-8,
    # At a corner that is left, the gradient never vanishes. Accept a feasible point where the barrier has been
    # lowered and the objective has stopped changing.
    "acceptable_tol": 1e-2,
    "acceptable_compl_inf_tol": 1e-6,
    "acceptable_obj_change_tol": 1e-7,
    "acceptable_constr_viol_tol": 1e-7,
    "acceptable_iter": 6,
    "bound_relax_factor": 0.0,  # a control must stay within its range exactly
    "mumps_pivtol": 1e-4,
    "mumps_pivot_order": 6,  # minimum degree that sets dense rows aside, such as those of a free duration
}
_NEAR: dict[str, Any] = dict.fromkeys(("bound_push", "bound_frac", "slack_bound_push", "slack_bound_frac"), 1e-4)
_NEAR |= {"bound_mult_init_method": "mu-based"}

_BOX, _MOST_BOXES = 0.03, 8  # the half-width of a box, in scaled unknowns

AT_A_POLE = "At_A_Pole"
REASONS = {
    AT_A_POLE: "a state runs into a value at which an equation divides by zero",
    "Maximum_Iterations_Exceeded": "it was still searching at the limit of iterations",
    "Infeasible_Problem_Detected": "it found no point that meets the equations and the limits",
    "Restoration_Failed": "it found no point that meets the equations and the limits",
    "Diverging_Iterates": "the unknowns grow without bound, so the objective may have no minimum",
    "Invalid_Number_Detected": "an equation or one of its derivatives is not finite",
    "Not_Enough_Degrees_Of_Freedom": "there are more equalities than the controls can meet",
}


@dataclass(frozen=True)
class Effort:
    barrier: float | None = 0.1  # its first weight: the smaller, the nearer the search stays; None lets IPOPT adapt it
    iterations: int = 1000
    boxed: bool = False  # held near the guess, for a problem on which the search runs away
    careful: bool = False  # held near the equations, and away from their poles
    calm: float = 0.0  # the weight of a cost on changing the controls, with which the result is only a guess


def solver_options(effort: Effort) -> dict[str, Any]:
    options = _OPTIONS | {"max_iter": effort.iterations} | ({"theta_max_fact": 0.3} if effort.careful else {})
    if effort.barrier is None:
        return options | {"mu_strategy": "adaptive"}
    # The rows of stiff states have large multipliers, and IPOPT's usual regularisation would keep them from holding.
    return (
        options
        | {"mu_init": effort.barrier, "jacobian_regularization_value": 1e-12}
        | (_NEAR if effort.barrier < 0.1 else {})
    )


def make_solver(nlp: dict[str, Any], derivatives: dict[str, Any], effort: Effort, error_on_fail: bool = False) -> Any:
    options = {"print_time": False, "show_eval_warnings": False, "no_nlp_grad": True, "calc_lam_p": False}
    own = {"ipopt": solver_options(effort), "error_on_fail": error_on_fail}
    return casadi.nlpsol("solver", "ipopt", nlp, options | derivatives | own)


def run(solver: Any, arguments: dict[str, Array]) -> tuple[dict[str, Array], str, bool, int]:
    """The results, IPOPT's status, whether that is a success, and the number of iterations."""
    with interruptible():
        found = solver(**arguments)
    statistics = solver.stats()
    status = statistics["return_status"]
    results = {name: value.full().ravel() for name, value in found.items()}
    return results, status, status in ("Solve_Succeeded", "Solved_To_Acceptable_Level"), statistics.get("iter_count", 0)


def run_in_boxes(solver: Any, arguments: dict[str, Array]) -> tuple[dict[str, Array], str, bool, int]:
    """Likewise within a box around the guess, which moves and grows until its walls no longer hold the optimum back."""
    centre, half, total = arguments["x0"], _BOX, 0
    for _ in range(_MOST_BOXES):
        low, high = np.maximum(arguments["lbx"], centre - half), np.minimum(arguments["ubx"], centre + half)
        box = arguments | {"x0": centre, "lbx": low, "ubx": high}
        found, status, converged, iterations = run(solver, box)
        centre, half, total = found["x"], 2 * half, total + iterations
        if converged and not is_held_back(found, box, arguments, half):
            return found, status, True, total
        if not converged and status != "Infeasible_Problem_Detected":
            return found, status, False, total
    return found, "Maximum_Iterations_Exceeded", False, total


def is_held_back(found: dict[str, Array], used: dict[str, Array], own: dict[str, Array], step: float = 0.1) -> bool:
    """Whether the objective would gain by a `step` past the bounds that were `used` beyond the program's `own`."""
    is_wall = np.where(found["lam_x"] > 0, used["ubx"] < own["ubx"], used["lbx"] > own["lbx"])
    return bool(step * np.abs(found["lam_x"][is_wall]).sum() > 1e-6 * max(abs(found["f"][0]), 1))
