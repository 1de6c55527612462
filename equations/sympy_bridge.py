"""SymPy expressions as energies and equations of a component. SymPy is loaded only by those who use this."""

import functools
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from . import functions
from .calculus import der
from .component import Node
from .errors import ModelError, SymbolError, explain
from .expressions import Expr, apply, as_expr, constant, mul, select
from .statements import Equation, Group
from .symbols import time
from .vectors import Matrix, Vector, total

_SAME = ("exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh", "asinh", "sign")


def _joined(join: Callable[[Any, Any], Expr]) -> Callable[..., Expr]:
    return lambda *args: functools.reduce(join, args)


_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    **{getattr(sympy, name): getattr(functions, name) for name in _SAME},
    sympy.Add: lambda *terms: total(terms),
    sympy.Abs: abs,
    sympy.Max: _joined(functions.maximum),
    sympy.Min: _joined(functions.minimum),
    sympy.sec: lambda x: 1 / functions.cos(x),
    sympy.csc: lambda x: 1 / functions.sin(x),
    sympy.cot: lambda x: functions.cos(x) / functions.sin(x),
    sympy.sech: lambda x: 1 / functions.cosh(x),
    sympy.csch: lambda x: 1 / functions.sinh(x),
    sympy.coth: lambda x: 1 / functions.tanh(x),
    sympy.acosh: lambda x: functions.log(x + functions.sqrt(x * x - 1)),
    sympy.atanh: lambda x: functions.log((1 + x) / (1 - x)) / 2,
    sympy.Heaviside: lambda x, at_zero: functions.where(x > 0, 1, functions.where(x < 0, 0, at_zero)),
    sympy.StrictGreaterThan: operator.gt,
    sympy.GreaterThan: operator.ge,
    sympy.StrictLessThan: operator.lt,
    sympy.LessThan: operator.le,
    sympy.Equality: functools.partial(apply, "eq"),
    sympy.Unequality: operator.ne,
    sympy.And: _joined(operator.and_),
    sympy.Or: _joined(operator.or_),
    sympy.Not: operator.invert,
    sympy.ITE: lambda condition, then, otherwise: (condition & then) | (~condition & otherwise),
    sympy.UnevaluatedExpr: operator.pos,
}


def from_sympy(expression: Any, /, *scopes: Node | Mapping[Any, Any], **names: Any) -> Any:
    """A SymPy expression, condition, `Eq`, matrix or list of them, as the same in the model's own symbols.

    Each symbol, or function of time, is looked for among the keywords and then in the `scopes`: components, which
    have members by name, and mappings from symbols or names. A `t` that is in none of them is the time.
    """
    return _Reader([names, *scopes]).read(expression)


class _Reader:
    def __init__(self, scopes: list[Node | Mapping[Any, Any]]) -> None:
        for scope in scopes:
            if not isinstance(scope, Node | Mapping):
                raise _refusal(f"looks for symbols in components and mappings, not in {scope!r}")
        self._scopes = scopes
        self._done: dict[Any, Expr] = {}

    def read(self, given: Any) -> Any:
        if isinstance(given, list | tuple | sympy.Tuple):
            items = [self.read(item) for item in given]
            return Group(items) if all(isinstance(item, Equation | Group) for item in items) else Vector(items)
        if isinstance(given, sympy.Equality):
            if given.lhs.is_Matrix:
                return self._elements(given.lhs) == self._elements(given.rhs)
            return self._scalar(given.lhs) == self._scalar(given.rhs)
        if getattr(given, "is_Matrix", False):
            elements, width = self._elements(given), given.shape[1]
            return (
                elements
                if 1 in given.shape
                else Matrix(elements[k : k + width] for k in range(0, len(elements), width))
            )
        if not isinstance(given, sympy.Basic | int | float):  # a string above all, which SymPy would run as code
            raise _refusal(f"needs a SymPy expression, not the {type(given).__name__} {given!r}")
        return self._scalar(sympy.sympify(given))

    def _elements(self, matrix: Any) -> Vector:
        return Vector(map(self._scalar, matrix.as_explicit() if hasattr(matrix, "as_explicit") else matrix))

    def _scalar(self, node: Any) -> Expr:
        if node not in self._done:
            self._done[node] = self._convert(node)
        return self._done[node]

    def _convert(self, node: Any) -> Expr:
        if node is sympy.true or node is sympy.false:
            return constant(bool(node))
        if isinstance(node, sympy.Symbol | AppliedUndef):
            return self._symbol(node)
        if node.is_Atom:
            if not (node.is_number and node.is_extended_real):
                raise _refusal(f"got `{node}`, which is not a real number")
            return constant(float(node))
        if node.is_Mul or node.is_Pow:
            return self._product(node)
        if isinstance(node, sympy.Derivative) and all(self._is_time(by) for by in node.variables):
            return functools.reduce(lambda value, _: der(value), node.variables, self._scalar(node.expr))
        if isinstance(node, sympy.Piecewise):
            *cases, (value, last) = node.args
            if last is not sympy.true:
                raise _refusal(
                    f"got `{node}`, which has no value when no condition holds", "End it with (value, True)."
                )
            result = self._scalar(value)
            for value, condition in reversed(cases):
                result = select(self._scalar(condition), self._scalar(value), result)
            return result
        if node.func in _FUNCTIONS:
            return as_expr(_FUNCTIONS[node.func](*map(self._scalar, node.args)))
        evaluated = node.doit()
        if evaluated == node:
            raise _refusal(f"has no form for {type(node).__name__}, in `{node}`", "Rewrite it in elementary functions.")
        return self._scalar(evaluated)

    def _product(self, node: Any) -> Expr:
        """SymPy holds a quotient as a negative power, and a root as a power of a half."""
        above, below = [constant(1)], [constant(1)]
        for factor in sympy.Mul.make_args(node):
            base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
            is_divisor = exponent.is_Number and exponent.is_negative
            base, exponent = self._scalar(base), -exponent if is_divisor else exponent
            value = functions.sqrt(base) if exponent is sympy.S.Half else base ** self._scalar(exponent)
            (below if is_divisor else above).append(value)  # type: ignore[arg-type]
        return functools.reduce(mul, above) / functools.reduce(mul, below)  # type: ignore[arg-type]

    def _is_time(self, node: Any) -> bool:
        return isinstance(node, sympy.Symbol) and self._scalar(node) is time

    def _symbol(self, node: Any) -> Expr:
        found = next((value for scope in self._scopes if (value := _find(scope, node)) is not None), None)
        if found is None and isinstance(node, sympy.Symbol) and node.name == "t":
            return time
        if found is None:
            remedy = f"Pass the component that has it, or say what it is: mr.from_sympy(..., {{{node}: ...}})."
            raise _refusal(f"does not know the symbol `{node}`", remedy)
        is_named_whole = any(isinstance(scope, Mapping) and node in scope for scope in self._scopes)
        if node.args and not is_named_whole and not (len(node.args) == 1 and self._is_time(node.args[0])):
            remedy = "A variable is a function of the present time alone. If that is its argument, map it to mr.time."
            raise _refusal(f"got `{node}`, which is not a function of time", remedy)
        try:
            return as_expr(found)
        except SymbolError:
            raise _refusal(f"found {found!r} for `{node}`, which is not a single number or expression") from None


def _find(scope: Node | Mapping[Any, Any], node: Any) -> Any:
    """What a scope has for a symbol, or None. In a component, the name may be a path such as tanks[0].level."""
    if isinstance(scope, Mapping):
        return next((scope[key] for key in (node, node.func, node.name) if key in scope), None)
    found: Any = scope
    for key, attribute in re.findall(r"\[([^\]]*)\]|([^.\[]+)", node.name):
        try:
            found = getattr(found, attribute) if attribute else found[int(key) if key.isdecimal() else key]
        except (AttributeError, LookupError, TypeError):
            return None
    return found


def _refusal(cause: str, remedy: str = "") -> ModelError:
    return SymbolError(explain(f"mr.from_sympy {cause}.", None, remedy))
