"""From a model and a point to A, B, C and D."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from ...equations.compiler.flat import component_of
from ...equations.compiler.pipeline import reduce_model
from ...equations.compiler.reduced import ReducedModel
from ...equations.errors import ModelError
from ...equations.expressions import Expr
from ...equations.symbols import Symbol
from ...equations.variables import Input, Output, Parameter
from ...equations.vectors import Vector
from ..result import Key, Snapshot
from .cutting import cut
from .state_space import LinearModel
from .tangent import Tangent, named

if TYPE_CHECKING:
    from ..model import Model


def linearize(
    model: Model,
    at: Snapshot | None = None,
    *,
    inputs: Key | Iterable[Key] | None = None,
    outputs: Key | Iterable[Key] | None = None,
    loop: Key | None = None,
) -> LinearModel:
    """x' = A x + B u, y = C x + D u for small deviations from the snapshot `at`, or from the steady state.

    `inputs` are free inputs (by default all of them), parameters, or inner signals, at which the model is then cut.
    `outputs` are any expressions; by default the model's own outputs, or else its states. `loop` names an inner signal
    instead of both, and gives the loop L opened there, signed so that closing it gives 1 + L = 0.
    """
    reduced = model._reduced
    root = reduced.written.root
    if isinstance(inputs, Mapping):
        raise TypeError("inputs= names the inputs. Give their values with at=model.steady_state(inputs=...).")
    if at is not None and (not isinstance(at, Snapshot) or at._model is not reduced):
        remedy = "Take it from model.steady_state(), model.initial_state(), result.at(time) or result.final."
        raise ModelError(f"{root!r}: `at` must be a snapshot of this model. {remedy}")
    if loop is not None:
        if inputs is not None or outputs is not None:
            raise TypeError("loop= sets both the input and the output. Leave out inputs= and outputs=.")
        inputs = loop
        outputs = _return_signal(reduced, loop)
    chosen = [_input(reduced, key) for _, key in named(reduced, reduced.flat.inputs if inputs is None else inputs)]
    if len(set(chosen)) < len(chosen):
        raise ModelError(f"{root!r}: an input is named twice.")
    own = [v for v in reduced.written.variables if isinstance(v, Output) and component_of(v) is root]
    watched = named(reduced, own if outputs is None else outputs)

    free = set(reduced.flat.inputs)
    inner = [signal for signal in chosen if isinstance(signal, Input | Output) and signal not in free]
    written, stand_ins = cut(reduced.written, inner)
    tangent = Tangent(
        reduce_model(written) if inner else reduced,
        model.steady_state() if at is None else at,
        [stand_ins.get(symbol, symbol) for symbol in chosen],
        {new: old for old, new in stand_ins.items()},
    )
    states = [(tangent.model.label(state), state) for state in tangent.states]
    rows = states if outputs is None and not own else watched
    A, B = tangent.slopes([state.derivative for state in tangent.states])
    C, D = tangent.slopes([expression for _, expression in rows])
    names = [[name for name, _ in states], [symbol.name for symbol in tangent.inputs], [name for name, _ in rows]]
    return LinearModel(A, B, C, D, *names, _tangent=tangent)


def _return_signal(model: ReducedModel, loop: Key) -> Expr:
    signal = model.lookup(loop) if isinstance(loop, str) else loop
    if isinstance(signal, Vector) or not isinstance(signal, Input | Output) or signal in set(model.flat.inputs):
        raise ModelError(f"{model.written.root!r}: a loop opens at one Input or Output of a part, not at {loop}.")
    return -signal


def _input(model: ReducedModel, key: Expr) -> Symbol:
    if not isinstance(key, Input | Output | Parameter) or model.names.get(key.name) is not key:
        remedy = "Choose a free input, a parameter, or an Input or Output of a part."
        raise ModelError(f"{model.written.root!r}: {key} cannot be an input of a linear model. {remedy}")
    return key
