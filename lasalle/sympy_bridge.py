"""Expression trees to SymPy and back, by walking them. No text is ever evaluated.

| Tree                         | SymPy                                     |
| a parameter, `S`, `S_star`   | `Symbol` of that name                     |
| `I(t - tau)`, `s_star(a)`    | an undefined `Function` of that name      |
| `g(x)`, an abbreviation      | written out                               |
"""

import re
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any

import sympy

from symbolic.statement import build
from symbolic.statement import expressions as tree
from symbolic.statement.errors import InputError, Location
from symbolic.statement.expressions import TIME, Expr

SYMPY_INPUT = Location("<sympy>")
_STEADY = "_star"
_BUILT_IN = {"ln": sympy.log, "exp": sympy.exp, "sqrt": sympy.sqrt, "g": lambda x: x - 1 - sympy.log(x)}


def to_sympy(expression: Expr, *, symbols: Mapping[str, Any] | None = None, positive: bool = False) -> Any:
    """`symbols` gives the SymPy object to use for a name. Other names become symbols with no
    assumptions, or positive ones."""
    return _Writer(symbols or {}, positive).write(expression)


class _Writer:
    def __init__(self, symbols: Mapping[str, Any], positive: bool, show_time: bool = False) -> None:
        self.symbols = symbols
        self.positive = positive
        self.show_time = show_time  # S(t) in place of S, so that d/dt sees it
        self.done: dict[Expr, Any] = {}

    def symbol(self, name: str) -> Any:
        if name in self.symbols:
            return self.symbols[name]
        return sympy.Symbol(name, positive=True) if self.positive else sympy.Symbol(name)

    def applied(self, name: str, *arguments: Expr | None) -> Any:
        return sympy.Function(name)(*(self.write(each) for each in arguments if each is not None))

    def write(self, node: Expr) -> Any:
        if node not in self.done:
            self.done[node] = self.convert(node)
        return self.done[node]

    def convert(self, node: Expr) -> Any:
        match node:
            case tree.Number(value):
                return sympy.Rational(value.numerator, value.denominator)
            case tree.Infinity():
                return sympy.oo
            case tree.Symbol(name):
                return self.symbol(name)
            case tree.State(name, time, age):
                present = time is TIME and age is None and not self.show_time
                return self.symbol(name) if present else self.applied(name, time, age)
            case tree.Steady(name, age):
                return self.symbol(name + _STEADY) if age is None else self.applied(name + _STEADY, age)
            case tree.Call():
                return self.call(node)
            case tree.Sum(terms):
                return sympy.Add(*map(self.write, terms))
            case tree.Negation(operand):
                return -self.write(operand)
            case tree.Product(factors):
                return sympy.Mul(*map(self.write, factors))
            case tree.Quotient(numerator, denominator):
                return self.write(numerator) / self.write(denominator)
            case tree.Power(base, exponent):
                return self.write(base) ** self.write(exponent)
            case tree.Apply(function, argument):
                return _BUILT_IN[function](self.write(argument))
            case tree.Integral(body, variable, low, high):
                limits = self.symbol(variable), self.write(low), self.write(high)
                return sympy.Integral(self.write(body), limits)
            case tree.Derivative(body, variable, point):
                bound = self.symbol(variable)
                return self.write(body).diff(bound).subs(bound, self.write(point))
            case tree.Named(_, _, body):
                return self.write(body)
            case tree.Rate(operand):
                in_time = _Writer(self.symbols, self.positive, show_time=True)
                return sympy.Derivative(in_time.write(operand), self.symbol(TIME.name))
        raise TypeError(f"not an expression: {node!r}")

    def call(self, node: tree.Call) -> Any:
        if not node.partials:
            return self.applied(node.name, *node.arguments)
        slots = [sympy.Dummy("xi") for _ in node.arguments]
        general = sympy.Function(node.name)(*slots).diff(*(slots[place - 1] for place in node.partials))
        return general.subs(list(zip(slots, map(self.write, node.arguments), strict=True)))


def plain_name(thing: Any) -> str:
    r"""The name of a symbol or function in the proof language: `\beta_{1}` is `beta_1`, `S^*` is `S_star`."""
    name = re.sub(r"\^?\*$", _STEADY, re.sub(r"[\\{}]", "", str(thing.name)))
    if not re.fullmatch(r"[^\W\d_]\w*", name):
        raise InputError(SYMPY_INPUT, f"{thing.name!r} cannot be a name", "use letters, digits and _")
    return name


def from_sympy(expression: Any, *, states: Collection[str] = ()) -> Expr:
    """Symbols and undefined functions named in `states` become states, and with `_star` their
    equilibrium values. A float is read as the decimal that it prints as."""
    return _Reader(frozenset(states)).read(expression)


class _Reader:
    def __init__(self, states: frozenset[str]) -> None:
        self.states = states
        self.done: dict[Any, Expr] = {}

    def read(self, node: Any) -> Expr:
        if isinstance(node, int | Fraction) and not isinstance(node, bool):
            return build.number(node)
        if isinstance(node, float):
            node = sympy.Float(repr(node)) if node - node == 0 else sympy.Float(node)
        if not isinstance(node, sympy.Expr):
            raise InputError(SYMPY_INPUT, f"a {type(node).__name__} is not a SymPy expression")
        if node not in self.done:
            self.done[node] = self.atom(node) if node.is_Atom else self.compound(node)
        return self.done[node]

    def atom(self, node: Any) -> Expr:
        if node.is_Symbol:
            return self.named(plain_name(node), ())
        if node.is_Rational or node.is_Float:
            return build.number(Fraction(str(node)))
        if node is sympy.E:
            return tree.Apply("exp", tree.ONE)
        if node in (sympy.oo, -sympy.oo):
            return tree.INFINITY if node == sympy.oo else tree.Negation(tree.INFINITY)
        remedy = f"for a quantity of that name, use sympy.Symbol({str(node)!r})"
        raise InputError(SYMPY_INPUT, f"SymPy's constant {node} is not supported", remedy)

    def named(self, name: str, arguments: tuple[Expr, ...]) -> Expr:
        if name in self.states and len(arguments) <= 2:
            time, age, *_ = *(arguments or (TIME,)), None
            return tree.State(name, time, age)
        if name.endswith(_STEADY) and name.removesuffix(_STEADY) in self.states and len(arguments) <= 1:
            return tree.Steady(name.removesuffix(_STEADY), arguments[0] if arguments else None)
        return tree.Call(name, arguments, ()) if arguments else tree.Symbol(name)

    def compound(self, node: Any) -> Expr:
        if node.is_Add:
            return build.add(*map(self.read, node.as_ordered_terms()))
        if isinstance(node, sympy.exp):
            return tree.Apply("exp", self.read(node.args[0]))
        if node.is_Mul or node.is_Pow:
            return self.product(node)
        if isinstance(node, sympy.log) and len(node.args) == 1:
            return tree.Apply("ln", self.read(node.args[0]))
        if isinstance(node, sympy.core.function.AppliedUndef):
            return self.named(plain_name(node), tuple(map(self.read, node.args)))
        if isinstance(node, sympy.Integral) and all(len(limit) == 3 for limit in node.limits):
            body = self.read(node.function)
            for variable, low, high in node.limits:
                body = tree.Integral(body, plain_name(variable), self.read(low), self.read(high))
            return body
        if isinstance(node, sympy.Derivative | sympy.Subs):
            return self.derivative(node)
        remedy = "use sums, products, powers, exp, log, definite integrals and undefined functions"
        raise InputError(SYMPY_INPUT, f"SymPy's {type(node).__name__} is not supported", remedy)

    def product(self, node: Any) -> Expr:
        above: list[Expr] = []
        below: list[Expr] = []
        for factor in node.as_ordered_factors():
            if factor.is_Rational:
                above.append(build.number(int(factor.p)))
                below.append(build.number(int(factor.q)))
            elif not factor.is_Pow:
                above.append(self.read(factor))
            elif factor.exp.is_Rational and factor.exp < 0:
                below.append(self.power(factor.base, -factor.exp))
            else:
                above.append(self.power(factor.base, factor.exp))
        return build.divide(build.multiply(*above), build.multiply(*below))

    def power(self, base: Any, exponent: Any) -> Expr:
        if exponent == sympy.S.Half:
            return tree.Apply("sqrt", self.read(base))
        return self.read(base) if exponent == 1 else tree.Power(self.read(base), self.read(exponent))

    def derivative(self, node: Any) -> Expr:
        """A partial derivative of an undefined function, or a derivative in time."""
        inner = node.expr if isinstance(node, sympy.Subs) else node
        if isinstance(inner, sympy.Derivative):
            function, variables = inner.expr, inner.variables
            if inner is node and [str(variable) for variable in variables] == [TIME.name]:
                return tree.Rate(self.read(function))
            undefined = isinstance(function, sympy.core.function.AppliedUndef)
            if undefined and all(variable in function.args for variable in variables):
                point = {} if inner is node else dict(zip(node.variables, node.point, strict=True))
                arguments = tuple(self.read(argument.xreplace(point)) for argument in function.args)
                places = tuple(sorted(function.args.index(variable) + 1 for variable in variables))
                return tree.Call(plain_name(function), arguments, places)
        raise InputError(SYMPY_INPUT, "this derivative is not supported", "evaluate it with .doit()")
