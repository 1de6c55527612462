"""What the declarations say about each unknown: its start, its guess and its nominal size."""

from ...equations.compiler.reduced import ReducedModel
from ...equations.expressions import ONE, ZERO, Expr, as_expr, neg
from ...equations.symbols import Symbol
from ...equations.variables import Declared, Input


def signed_symbol(expression: Expr) -> tuple[Expr, float]:
    """What an alias stands for, and with which sign."""
    return (expression.args[0], -1.0) if expression.op == "neg" else (expression, 1.0)


class Seeds:
    """Each setting is an expression of parameters. Aliases pass theirs on to the symbol that stands for them."""

    def __init__(self, model: ReducedModel) -> None:
        self.starts: dict[Declared, Expr] = {}
        self._guesses: dict[Expr, Expr] = {}
        self.nominals: dict[Expr, Expr] = {}
        for variable in model.written.variables:
            spec = variable.spec
            start = None if isinstance(variable, Input) else spec.value
            if start is None and spec.guess is None and spec.nominal is None:
                continue
            symbol, sign = signed_symbol(model.aliases(variable))
            if start is not None:
                self.starts[variable] = as_expr(start)
            seed = spec.guess if start is None else start
            if seed is not None and (start is not None or symbol not in self._guesses):
                self._guesses[symbol] = as_expr(seed) if sign > 0 else neg(as_expr(seed))
            if spec.nominal is not None:
                self.nominals.setdefault(symbol, abs(as_expr(spec.nominal)))
        for parameter in model.flat.parameters:
            if parameter.spec.nominal is not None:
                self.nominals[parameter] = abs(as_expr(parameter.spec.nominal))

    def has_guess(self, symbol: Symbol) -> bool:
        return symbol in self._guesses

    def guess(self, symbol: Symbol) -> Expr:
        return self._guesses.get(symbol, ZERO)

    def nominal(self, symbol: Symbol) -> Expr:
        """A derivative with no nominal value of its own takes that of its variable, per second."""
        return self.nominals.get(symbol, self.nominals.get(symbol.base, ONE))
