"""A model and a theorem given as SymPy expressions.

They are printed in the proof language and read back, so they pass the same checks as a file.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from lasalle.sources import SymPyFile, parse
from lasalle.sympy_bridge import SYMPY_INPUT, from_sympy, plain_name
from symbolic.language.printing import format_expression
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import Call, Expr, Symbol
from symbolic.statement.trees import free_names, fresh_name, walk

_OPERATORS = {"==": "=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}


def model(
    equations: Mapping[Any, Any],
    *,
    lyapunov: Any = None,
    at: str | Mapping[Any, Any] = "endemic",
    assume: Iterable[Any] = (),
    claims: Iterable[Any] = (),
    unknown: Iterable[Any] = (),
    kernels: Iterable[Any] = (),
    name: str = "main",
) -> SymPyFile:
    """The model `{state: its rate of change}`, with one theorem if `lyapunov` or `claims` is given.

    `lyapunov` is an expression or "auto"; `at` is "endemic", "disease-free" or `{state: value}`;
    `assume` and `claims` are SymPy relations. `S_star` is an equilibrium value and `Function("I")(t - tau)`
    a delay. Other symbols are parameters, positive unless declared only `nonnegative`. Undefined
    functions are unspecified functions, or kernels if listed in `kernels`.
    """
    writer = _Transcriber(equations)
    rates = [f"{writer.name(state)}' = {writer.expression(rate)}" for state, rate in equations.items()]
    hypotheses = [f"assume {writer.relation(each)}" for each in assume]
    unknowns = [writer.name(each) for each in unknown]
    body = [f"claim {writer.relation(each)}" for each in claims]
    if lyapunov is not None:
        functional = "auto" if _is_word(lyapunov, "auto") else writer.expression(lyapunov)
        body.insert(0, f"lyapunov {writer.free_name('V')} = {functional}")
    if body:
        opening = [f"theorem {' '.join(name.replace('#', ' ').split())}", f"at {writer.point(at)}"]
        hypotheses = [*opening, *_declaration("unknown", unknowns), *hypotheses]
    declarations = writer.declarations(unknowns, {plain_name(each) for each in kernels})
    file = parse("\n".join([*declarations, *rates, *hypotheses, *body, ""]), path=SYMPY_INPUT.file)
    return SymPyFile(file.path, file.model, file.theorems, writer.symbols)


def _is_word(value: Any, *words: str) -> bool:
    return isinstance(value, str) and value in words


def _declaration(keyword: str, names: list[str]) -> list[str]:
    return [f"{keyword} {', '.join(names)}"] if names else []


class _Transcriber:
    """Prints SymPy objects, and remembers the names that they use."""

    def __init__(self, equations: Mapping[Any, Any]) -> None:
        self.symbols: dict[str, Any] = {}
        self.trees: list[Expr] = []
        self.states = [self.name(state) for state in equations]

    def name(self, thing: Any) -> str:
        if not isinstance(thing, sympy.Symbol | AppliedUndef):
            raise InputError(SYMPY_INPUT, f"{thing!r} is not a SymPy symbol", "make one with sympy.Symbol")
        name = plain_name(thing)
        if isinstance(thing, sympy.Symbol) and self.symbols.setdefault(name, thing) != thing:
            raise InputError(SYMPY_INPUT, f"two different symbols are named {name}", "use one of them")
        return name

    def expression(self, value: Any) -> str:
        self.trees.append(from_sympy(value, states=self.states))
        for symbol in getattr(value, "free_symbols", ()):
            self.name(symbol)
        return format_expression(self.trees[-1])

    def relation(self, value: Any) -> str:
        if getattr(value, "rel_op", None) not in _OPERATORS:
            remedy = "write sympy.Eq(a, b), a < b or a <= b, on symbols for which SymPy does not decide it"
            raise InputError(SYMPY_INPUT, f"{value!r} is not a relation", remedy)
        return f"{self._side(value.lhs)} {_OPERATORS[value.rel_op]} {self._side(value.rhs)}"

    def _side(self, value: Any) -> str:
        if isinstance(value, sympy.Max | sympy.Min):
            return f"{type(value).__name__.lower()}({', '.join(map(self._side, value.args))})"
        return self.expression(value)

    def point(self, at: str | Mapping[Any, Any]) -> str:
        if isinstance(at, Mapping):
            return (
                ", ".join(f"{self.name(s)} = {self.expression(value)}" for s, value in at.items())
                or "endemic"
            )
        if not _is_word(at, "endemic", "disease-free"):
            raise InputError(SYMPY_INPUT, f"at={at!r}", 'give "endemic", "disease-free" or {state: value}')
        return at

    def functions(self) -> dict[str, int]:
        return {node.name: len(node.arguments) for node in walk(*self.trees) if isinstance(node, Call)}

    def free_name(self, wanted: str) -> str:
        used = {node.name for node in walk(*self.trees) if isinstance(node, Symbol)}
        return fresh_name(wanted, {*used, *self.states, *self.functions()})

    def declarations(self, unknowns: list[str], kernels: set[str]) -> list[str]:
        names = sorted(frozenset().union(*map(free_names, self.trees)) - {"t", *unknowns})
        may_be_zero = [n for n in names if self.symbols[n].is_nonnegative and not self.symbols[n].is_positive]
        lines = _declaration("parameters", [name for name in names if name not in may_be_zero])
        lines += _declaration("parameters nonnegative", may_be_zero)
        for name, count in self.functions().items():
            variables = ", ".join(self.free_name(f"x{place}") for place in range(1, count + 1))
            lines.append(f"{'kernel' if name in kernels else 'function'} {name}({variables})")
        return lines
