"""Names, strings, units and expressions as Modelica spells them."""

import re
import urllib.parse
from collections import Counter
from collections.abc import Callable, Sequence

from ...equations import units
from ...equations.expressions import CHANGING, Constant, Expr
from ...equations.operations import LOGICAL, meaning
from ...equations.symbols import Symbol
from ...equations.traversal import postorder
from ...equations.unit_names import BASE_UNITS

_RESERVED = re.compile(
    "algorithm|and|annotation|block|break|class|connect|connector|constant|constrainedby|der|discrete|each|else|elseif"
    "|elsewhen|encapsulated|end|enumeration|equation|expandable|extends|external|false|final|flow|for|function|if"
    "|import|impure|in|initial|inner|input|loop|model|not|operator|or|outer|output|package|parameter|partial|protected"
    "|public|pure|record|redeclare|replaceable|return|stream|then|true|type|when|while|within|Real|Integer|Boolean"
    "|String|time|pre|reinit|assert|terminate|noEvent|abs|min|max|sqrt|exp|log|a?(sin|cos|tan)h?|atan2"
)
_ESCAPES = {ord(plain): "\\" + letter for plain, letter in zip('"\\\a\b\f\n\r\t\v', '"\\abfnrtv', strict=True)}
_UNIT_NAMES = {name: name for name in (*BASE_UNITS, "rad", "N", "Pa", "J", "W", "Hz", "C", "V", "F", "S", "H")}
_UNIT_NAMES |= {"ohm": "Ohm", "Ω": "Ohm"}

_IF, _OR, _AND, _NOT, _RELATION, _SUM, _PRODUCT, _POWER, _ATOM = range(9)
_ARITHMETIC = {"add": (" + ", _SUM), "sub": (" - ", _SUM), "mul": ("*", _PRODUCT), "div": ("/", _PRODUCT)}
_MAY_FAIL = frozenset({"div", "pow", "sqrt", "log", "asin", "acos"})
_WORTH_A_NAME, _TOO_LONG = 50, 2000  # characters, of a subexpression that is used again and of one that is not


def identifier(name: str) -> str:
    """The name itself, or in quotes, where what Modelica allows in no name is written as in a URL."""
    if re.fullmatch("[A-Za-z_][A-Za-z0-9_]*", name) and not _RESERVED.fullmatch(name):
        return name
    return "'" + urllib.parse.quote(name, safe=" !#$&()*+,-./:;<=>?@[]^{|}", errors="backslashreplace") + "'"


def string(text: str) -> str:
    return '"' + re.sub("[\0-\x1f\ud800-\udfff]", "\ufffd", text.translate(_ESCAPES)) + '"'


def number(value: float) -> str:
    """Modelica has no infinity, and its integers overflow."""
    if abs(value) < 1e4 and value == int(value):
        return str(int(value))
    return repr(min(max(float(value), -1e300), 1e300))


def unit(declared: str) -> str | None:
    """Such as kg/(m.s2). There is no spelling for a fractional power."""
    factors = [(name, power) for name, power in units._factors(declared) if name != "1"]
    if not all(name in _UNIT_NAMES for name, _ in factors):
        factors = list(zip(BASE_UNITS, units.dimension(declared), strict=True))
    if any(power % 1 for _, power in factors):
        return None
    above, below = (
        [
            _UNIT_NAMES[name] + (f"{abs(power):g}" if abs(power) > 1 else "")
            for name, power in factors
            if power * side > 0
        ]
        for side in (1, -1)
    )
    return (".".join(above) or "1") + (f"/({'.'.join(below)})" if len(below) > 1 else "".join(f"/{b}" for b in below))


class Printer:
    """Writes expressions. A long part that `roots` use more than once gets a name, listed in `named`.

    Written out in full, the graph of a mechanism's equations could grow exponentially.
    """

    def __init__(self, spell: Callable[[Symbol], str], roots: Sequence[Expr]) -> None:
        self._spell = spell
        self._done: dict[Expr, tuple[str, int]] = {}
        self.named: list[tuple[str, str, bool]] = []  # a name, its value, and whether that is constant
        nodes = postorder(roots)
        self._uses = Counter([*roots, *(arg for node in nodes for arg in node.args)])
        self._nameable = _safe_to_evaluate(roots, nodes)

    def real(self, root: Expr) -> str:
        self._visit(root)
        return self._real(root, _IF)

    def boolean(self, root: Expr) -> str:
        self._visit(root)
        return self._boolean(root, _IF)

    def equation(self, residual: Expr) -> str:
        self._visit(residual)
        if residual.op == "sub" and self._done[residual][1] != _ATOM:
            return f"{self._real(residual.args[0], _OR)} = {self.real(residual.args[1])}"
        return f"{self._real(residual, _OR)} = 0"

    def _visit(self, root: Expr) -> None:
        for node in postorder([root], self._done):
            text, binding = self._write(node)
            limit = _WORTH_A_NAME if self._uses[node] > 1 else _TOO_LONG
            if len(text) > limit and node.args and node.op not in LOGICAL and node in self._nameable:
                name = f"'term {len(self.named) + 1}'"
                self.named.append((name, text, not node.flags & CHANGING))
                text, binding = name, _ATOM
            self._done[node] = text, binding

    def _real(self, node: Expr, least: int) -> str:
        text, binding = self._done[node]
        if node.op in LOGICAL:
            text, binding = f"if {text} then 1 else 0", _IF
        return text if binding >= least else f"({text})"

    def _boolean(self, node: Expr, least: int) -> str:
        text, binding = self._done[node]
        if isinstance(node, Constant):
            return "true" if node.value else "false"
        if node.op not in LOGICAL:
            text, binding = f"abs({text}) > 0", _RELATION
        return text if binding >= least else f"({text})"

    def _write(self, node: Expr) -> tuple[str, int]:
        op, args, real, boolean = meaning(node.op), node.args, self._real, self._boolean
        if isinstance(node, Constant):
            return number(node.value), _ATOM if node.value >= 0 else _SUM
        if isinstance(node, Symbol):
            return self._spell(node), _ATOM
        if op in _ARITHMETIC:
            sign, binding = _ARITHMETIC[op]
            return real(args[0], binding) + sign + real(args[1], binding + 1), binding
        if op == "neg":
            return "-" + real(args[0], _PRODUCT), _SUM
        if op == "pow":
            return f"{real(args[0], _ATOM)}^{real(args[1], _ATOM)}", _POWER
        if op == "where":
            return f"if {boolean(args[0], _OR)} then {real(args[1], _OR)} else {real(args[2], _IF)}", _IF
        if op in ("and", "or"):
            binding = _AND if op == "and" else _OR
            return f"{boolean(args[0], binding)} {op} {boolean(args[1], binding + 1)}", binding
        if op == "not":
            return "not " + boolean(args[0], _ATOM), _NOT
        if op in ("gt", "ge", "eq"):
            left, right = (real(arg, _SUM) for arg in args)
            if op == "eq":  # a model may not compare reals with ==
                return f"{left} >= {right} and {left} <= {right}", _AND
            tie = "=" * (op == "ge")
            text = (
                f"{right} <{tie} {left}" if args[1].flags and not args[0].flags & CHANGING else f"{left} >{tie} {right}"
            )
            return (text, _RELATION) if op == node.op else (f"noEvent({text})", _ATOM)
        if op == "asinh":  # not built in; each form cancels on the other side of zero
            x = real(args[0], _ATOM)
            return f"if noEvent({x} < 0) then -log(sqrt({x}^2 + 1) - {x}) else log(sqrt({x}^2 + 1) + {x})", _IF
        return f"{op}({', '.join(real(arg, _IF) for arg in args)})", _ATOM


def _safe_to_evaluate(roots: Sequence[Expr], nodes: list[Expr]) -> set[Expr]:
    """The nodes that are evaluated in any case, or cannot fail. The others must stay inside their `if`."""
    always = set(roots)
    for node in reversed(nodes):
        if node in always:
            always.update(node.args[:1] if node.op == "where" else node.args)
    for node in nodes:
        last = node.args[-1] if node.args else node
        is_harmless = isinstance(last, Constant) and (node.op == "div" or (last.value > 0 and last.value % 1 == 0))
        if (node.op not in _MAY_FAIL or is_harmless) and all(arg in always for arg in node.args):
            always.add(node)
    return always
