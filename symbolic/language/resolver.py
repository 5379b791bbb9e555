"""Syntax to expression trees: operators, names and bound variables."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction

from symbolic.language import calls
from symbolic.language.limits import MAX_DIGITS, Meter, OutOfBounds, allow_depth
from symbolic.language.products import factors_of
from symbolic.language.scope import (
    STAR,
    Abbreviation,
    Compartment,
    Constant,
    Entry,
    Scope,
    spellings,
)
from symbolic.language.source import Source
from symbolic.language.syntax import (
    Applied,
    Factors,
    Group,
    Primed,
    Raised,
    Signed,
    Syntax,
    Terms,
    first_token,
    name_of,
)
from symbolic.language.tokens import Token
from symbolic.statement.expressions import (
    TIME,
    Apply,
    Expr,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
)
from symbolic.statement.model import Definition
from symbolic.statement.trees import at_equilibrium, free_names, fresh_name, has_state


class Resolver:
    """Resolves the formulas of one statement."""

    def __init__(self, scope: Scope, source: Source, meter: Meter, level: int = 0) -> None:
        self.scope = scope
        self.source = source
        self.meter = meter
        self.level = level  # of the expressions that wait for this one
        self.bound: Mapping[str, Symbol] = {}
        self.age: Symbol | None = None  # in a transport equation, what a bare state is taken at
        self.places: dict[Expr, Token] = {}  # where each name or call first stands

    def expression(self, node: Syntax) -> Expr:
        """A whole formula, held to the limits."""
        try:
            tree = self.value(node)
            self.meter.check(tree)
        except OutOfBounds as error:
            raise self.source.error(first_token(node), *error.args) from None
        return tree

    def value(self, node: Syntax) -> Expr:
        if isinstance(node, Token | Group):
            return self.factor(node)
        if isinstance(node, Terms):
            rest = (_signed(sign, self.value(term)) for sign, term in node.rest)
            return Sum((self.value(node.first), *rest))
        if isinstance(node, Signed):
            return _signed(node.sign, self.value(node.operand))
        factors: list[Expr] = []
        for divides, factor in factors_of(node, self):
            if divides:
                factors = [Quotient(_product(factors), self.factor(factor))]
            else:
                factors.append(self.factor(factor))
        return _product(factors)

    def factor(self, node: Syntax) -> Expr:
        """A node in which products have been told from calls."""
        if isinstance(node, Token):
            tree = self._name(node) if node.type == "NAME" else self._number(node)
            self.places.setdefault(tree, node)
            return tree
        match node:
            case Group(bracket, items):
                if len(items) > 1:
                    remedy = "only a function's arguments take commas; write decimals with a point"
                    raise self.source.error(bracket, "these brackets hold a list", remedy)
                return self.value(items[0])
            case Signed(sign, operand):
                return _signed(sign, self.factor(operand))
            case Raised():
                return self._power(node)
            case Applied() | Primed():
                tree = calls.applied(node, self) if isinstance(node, Applied) else calls.rate(node, self)
                self.places.setdefault(tree, first_token(node))
                return tree
            case Terms() | Factors():
                return self.value(node)

    def _power(self, node: Raised) -> Expr:
        base, exponent = name_of(node.base), name_of(node.exponent)
        if base == "e" and not self.is_known(base):
            return Apply("exp", self.factor(node.exponent))
        place = node.operator
        if (
            place.text == "**"
            and base
            and exponent
            and self.varies(base, place)
            and self.varies(exponent, place)
        ):
            cause = f"`{base}**{exponent}` is ambiguous: it may be a power or {base}_star*{exponent}"
            raise self.source.error(place, cause, f"write {base}_star*{exponent} or {base}^{exponent}")
        power = Power(self.factor(node.base), self.factor(node.exponent))
        if base == "e" and not exponent and free_names(power.exponent):
            cause = "this power of `e` is ambiguous, as the file declares the name e"
            raise self.source.error(place, cause, "write exp(…), or (e)^(…) for a power of the declared e")
        return power

    def _number(self, token: Token) -> Expr:
        text = token.text.replace("−", "-").lower()
        if len(text) > MAX_DIGITS or abs(int(text.partition("e")[2] or 0)) > MAX_DIGITS:
            raise self.source.error(token, f"a number is longer than the limit of {MAX_DIGITS} digits")
        if re.fullmatch(r"(?!1E)\d+E[-+]\d+", token.text) and self.is_known("E"):
            cause = f"`{token.text}` is ambiguous where E is also a name"
            raise self.source.error(token, cause, f"write {text} for the number, or put * before E")
        return Number(Fraction(int(text) if text.isdigit() else text))

    def _name(self, token: Token) -> Expr:
        name = token.text
        if self.bound and (symbol := self.bound_symbol(name)):
            return symbol
        if self.bound.get("t", TIME) is not TIME and self.varies(name, token):
            cause = f"`{name}` means {name}(t), which is ambiguous where t is also a bound variable"
            raise self.source.error(token, cause, "give the bound variable another name")
        if name in self.scope.plain_values:
            return self.scope.plain_values[name]
        tree = TIME if name == "t" else calls.named(token, None, self)
        if self.age is None:
            self.scope.plain_values[name] = tree
        return tree

    def bound_symbol(self, name: str) -> Symbol | None:
        if not self.bound or name in self.bound or name in self.scope.entries:
            return self.bound.get(name)
        return next((self.bound[other] for other in spellings(name) if other in self.bound), None)

    def entry(self, name: str) -> tuple[Entry | None, bool]:
        """What the name is declared as, and whether it is that entry's equilibrium value."""
        if (entry := self.scope.find(name)) or not name.endswith(STAR):
            return entry, False
        entry = self.scope.find(name.removesuffix(STAR))
        return (entry, True) if isinstance(entry, Compartment | Abbreviation) else (None, False)

    def is_known(self, name: str) -> bool:
        return bool(self.bound_symbol(name) or self.entry(name)[0])

    def varies(self, name: str, place: Token) -> bool:
        """Whether the name is a state, or an abbreviation that holds one."""
        entry = None if self.bound_symbol(name) else self.scope.find(name)
        if isinstance(entry, Abbreviation):
            return has_state(self.definition(entry, place).body)
        return isinstance(entry, Compartment)

    @contextmanager
    def binding(self, tokens: list[Token], *, formal: bool = False) -> Iterator[tuple[str, ...]]:
        """Bind variables, and give the names that they have in the tree.

        One that hides a declared name is renamed, so that it cannot capture that name inside an
        abbreviation. The `formal` variables of a `let` vanish on use, so they may be called S or t.
        """
        outer = self.bound
        bound = dict(outer)
        for index, token in enumerate(tokens):
            name = token.text
            if name in ("inf", "int", "partial") or name in (earlier.text for earlier in tokens[:index]):
                raise self.source.error(token, f"`{name}` cannot be a variable here", "choose another name")
            taken = {symbol.name for written, symbol in bound.items() if written != name}
            entry = self.entry(name)[0]
            hides = isinstance(entry, Constant) if formal else entry is not None or name == "t"
            if hides or name in taken:
                name = fresh_name(name, {name, *taken, *self.scope.entries, *(each.text for each in tokens)})
            bound[token.text] = Symbol(name)
        self.bound = bound
        try:
            yield tuple(bound[token.text].name for token in tokens)
        finally:
            self.bound = outer

    def definition(self, entry: Abbreviation, place: Token) -> Definition:
        if entry.definition:
            return entry.definition
        if entry.syntax is None or entry.scope is None:
            cause = f"`{entry.name}` is `auto`, so nothing can be said of it yet"
            raise self.source.error(
                place, cause, "run `lasalle find`, and paste the functional that it prints"
            )
        if entry.in_progress:
            cause = f"`{entry.name}` is defined in terms of itself"
            raise self.source.error(place, cause, "a `let` is an abbreviation, and cannot be circular")
        entry.in_progress = True
        inner = Resolver(entry.scope, self.source, self.meter, self.level + entry.syntax.depth + 2)
        try:
            allow_depth(inner.level)
        except OutOfBounds as error:
            raise self.source.error(place, *error.args) from None
        with inner.binding(entry.formals, formal=True) as variables:
            entry.definition = Definition(entry.name, variables, inner.expression(entry.syntax))
        entry.places = inner.places
        return entry.definition

    def formals_of(self, entry: Abbreviation, place: Token, starred: bool) -> tuple[str, ...]:
        """The variables of an abbreviation. Its equilibrium value has lost those that were times."""
        definition = self.definition(entry, place)
        if not starred or not definition.variables:
            return definition.variables
        left = free_names(at_equilibrium(definition.body)) - {TIME.name}
        return tuple(variable for variable in definition.variables if variable in left)


def _signed(sign: Token, operand: Expr) -> Expr:
    return Negation(operand) if sign.text == "-" else operand


def _product(factors: list[Expr]) -> Expr:
    return factors[0] if len(factors) == 1 else Product(tuple(factors))
