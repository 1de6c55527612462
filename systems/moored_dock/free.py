"""The free motion, without damping."""

from dataclasses import dataclass

import numpy as np

from ...case import CaseError
from ...solvers.errors import SolverError
from ...solvers.model import Model
from ...solvers.parameters import Array
from ...solvers.periodic import Orbit
from .case import Case
from .estimates import Law
from .response import RISE, tolerance


@dataclass(frozen=True)
class FreeMotion:
    release: float
    orbit: Orbit
    releases: Array
    frequencies: Array


def free_motion(model: Model, case: Case, stated: Law) -> FreeMotion:
    """The orbit through the release, and the frequency for each smaller one."""
    highest, release = stated.highest_release(), case.free.amplitude
    if release is None:
        release = min(1.0, highest / 2, *(chain.height / 4 for chain in case.chains))
    elif release >= highest and not case.chains:
        cause = f"the law softens, and a dock released from {highest:.4g} m or higher never comes back"
        raise CaseError("free.amplitude", cause)
    calm = {"damping.linear[2]": 0, "load.amplitude": 0}
    while True:
        try:
            orbit = model.periodic(peak={RISE: release}, parameters=calm, rtol=tolerance(case))
            break
        except SolverError as error:
            if case.free.amplitude is not None or release < 1e-4:
                cause = str(error).splitlines()[0]
                raise CaseError("free.amplitude", f"no free oscillation from {release:g} m. {cause}") from None
            release /= 2
    branch = model.continuation(RISE, (release, release / 20), period_guess=orbit.period, parameters=calm, rtol=1e-7)
    return FreeMotion(release, orbit, branch.values[::-1], 2 * np.pi / branch.periods[::-1])
