"""A linear model with names."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...equations.errors import ModelError, UnknownNameError, listing
from ...equations.variables import to_number
from ..parameters import Array
from ..result import Key
from .frequency import FrequencyResponse, Margins, continuous_phase, margins_of, telling_frequencies
from .mechanical import MechanicalModel
from .modes import Complex, Mode, eigenvalues, modes_of
from .step import StepResponse, step_response
from .tangent import Tangent
from .transfer import Transfer


@dataclass(eq=False, repr=False)
class LinearModel:
    """x' = A x + B u, y = C x + D u, for deviations from an operating point.

    Methods for one path take its `output` and `input`; either may be left out where there is only one.
    """

    A: Array
    B: Array
    C: Array
    D: Array
    states: list[str]
    inputs: list[str]
    outputs: list[str]
    _tangent: Tangent | None = field(default=None, kw_only=True)

    @property
    def poles(self) -> Complex:
        """The eigenvalues of A, slowest first."""
        return eigenvalues(self.A)

    @property
    def stable(self) -> bool:
        """Whether every mode decays."""
        return bool((self.poles.real < 0).all())

    @property
    def modes(self) -> list[Mode]:
        """Slowest first."""
        return modes_of(self.A, self.states)

    def channel(self, output: Key | None = None, input: Key | None = None) -> LinearModel:
        """One path alone, without the states that play no part in it."""
        output, input = self._pair(output, input)
        return _single(self._path(output, input).minimal(), input, output)

    def zeros(self, output: Key | None = None, input: Key | None = None) -> Complex:
        return self._path(output, input).minimal().factors[0]

    def static_gain(self, output: Key | None = None, input: Key | None = None) -> float:
        """G(0), which is infinite for a path that integrates."""
        return self._path(output, input).minimal().static_gain()

    def transfer_function(self, output: Key | None = None, input: Key | None = None) -> tuple[Array, Array]:
        """The coefficients of the numerator and of the denominator, highest power first."""
        path = self._path(output, input).minimal()
        zeros, gain = path.factors
        return gain * np.atleast_1d(np.poly(zeros)).real, np.atleast_1d(np.poly(path.poles)).real

    def frequency_response(
        self, frequencies: ArrayLike | None = None, *, output: Key | None = None, input: Key | None = None
    ) -> FrequencyResponse:
        """At the given frequencies in rad/s, or over the range in which the path has its poles and zeros."""
        output, input = self._pair(output, input)
        path = self._path(output, input).minimal()
        if frequencies is None:
            # A path that integrates may cross 1 far from all its poles and zeros.
            crossing = path.closed().poles if not path.poles.all() and path.d != -1 else path.poles
            frequencies = telling_frequencies(np.concatenate([path.poles, path.factors[0], crossing]), 1.5)
        grid = np.atleast_1d(np.array(frequencies, float))
        if grid.ndim != 1 or not (np.isfinite(grid) & (grid >= 0)).all():
            raise ValueError("Frequencies must be a list of numbers in rad/s, none of them negative.")
        response = path(grid)
        return FrequencyResponse(input, output, grid, response, continuous_phase(path, grid, response))

    def step_response(
        self, stop: float | str | None = None, *, output: Key | None = None, input: Key | None = None
    ) -> StepResponse:
        """Until `stop`, or until it has settled. The measures are those of the whole response in either case."""
        end = None if stop is None else to_number(stop, "s")
        if end is not None and not 0 < end < math.inf:
            raise ValueError(f"The response must end after it starts, not at {end:g} s.")
        output, input = self._pair(output, input)
        return step_response(self._path(output, input).minimal(), end, input, output)

    def margins(self, output: Key | None = None, input: Key | None = None) -> Margins:
        """The margins of the path as a loop L under negative feedback."""
        return margins_of(self._path(output, input))

    def closed(self, output: Key | None = None, input: Key | None = None) -> LinearModel:
        """L / (1 + L): the path under negative feedback."""
        output, input = self._pair(output, input)
        return _single(self._path(output, input).connected().closed(), input, output)

    def mechanical(self, coordinates: Key | Iterable[Key] | None = None) -> MechanicalModel:
        """The second-order form in these coordinates, or in all. Those that are left out are held still."""
        if self._tangent is None:
            raise ModelError("Only what model.linearize() gives has a mechanical form; a single path has none.")
        return MechanicalModel(self._tangent, coordinates)

    def to_control(self) -> Any:
        """A `control.StateSpace`. That package forbids dots in names, so they become underscores."""
        try:
            import control
        except ImportError as error:
            raise ImportError("to_control needs python-control: pip install 'marinica[control]'") from error
        groups = {"states": self.states, "inputs": self.inputs, "outputs": self.outputs}
        names = {kind: [name.replace(".", "_") for name in group] for kind, group in groups.items()}
        return control.ss(self.A, self.B, self.C, self.D, **names)

    def _pair(self, output: Key | None, input: Key | None) -> tuple[str, str]:
        plain = [name for name in self.inputs if not name.startswith("der(")]
        return _choose("output", output, self.outputs), _choose("input", input, plain)

    def _path(self, output: Key | None, input: Key | None) -> Transfer:
        output, input = self._pair(output, input)
        row, names = self.outputs.index(output), [input]
        while any(f"({names[-1]})" in name for name in self.inputs):
            names.append(f"der({names[-1]})")
        # The input's derivatives are folded in, highest first, by s (sI − A)⁻¹ = I + A (sI − A)⁻¹.
        b, c = np.zeros(len(self.states)), self.C[row]
        for name in reversed(names):
            b, d, size = self.A @ b, c @ b, np.abs(c) @ np.abs(b)
            if name in self.inputs:
                b, d = b + self.B[:, self.inputs.index(name)], d + self.D[row, self.inputs.index(name)]
            if name != input and abs(d) > 1e-10 * size:
                remedy = "Choose an output that lags more, or drive the model through an actuator with a lag."
                raise ModelError(f"{output} follows {name} directly, so a step in {input} has no response. {remedy}")
        return Transfer(self.A, b, c, float(d), self.states)

    def __repr__(self) -> str:
        inputs, outputs = (listing(names, 4) if names else "nothing" for names in (self.inputs, self.outputs))
        return f"<LinearModel from {inputs} to {outputs}: {len(self.states)} states>"


def _choose(kind: str, key: Key | None, names: list[str]) -> str:
    if key is None and len(names) == 1:
        return names[0]
    if str(key) not in names:
        problem = f"Say which {kind} with {kind}=" if key is None else f"The linear model has no {kind} {key}"
        raise UnknownNameError(f"{problem}. It has: {', '.join(names) or 'none'}. Add others with linearize({kind}s=).")
    return str(key)


def _single(path: Transfer, input: str, output: str) -> LinearModel:
    return LinearModel(path.A, path.b[:, None], path.c[None], np.array([[path.d]]), path.states, [input], [output])
