"""From the normal form back to trees, in the user's own symbols."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from math import prod

from symbolic.algebra.atoms import Atom
from symbolic.algebra.polynomials import NIL, UNIT, Monomial, Poly, Rational, magnitude, ratio
from symbolic.algebra.signs import NEGATIVE, NONPOSITIVE, POSITIVE
from symbolic.checker.meanings import Scope
from symbolic.checker.rejection import Rejected
from symbolic.statement.build import add, divide, multiply, negate, number, power
from symbolic.statement.expressions import (
    INFINITY,
    Apply,
    Call,
    Expr,
    Integral,
    Named,
    Number,
    Power,
    Quotient,
    State,
    Steady,
    Symbol,
)
from symbolic.statement.trees import at_equilibrium, fresh_name, has_state, length

MAX_FACTORED_SUMS = 7
MAX_NAMED_TERMS = 8
MAX_FACTORED_TERMS = 20_000  # past this, a common denominator is not worth its length

Factors = dict[int | Expr, Rational]  # an atom or a finished tree, and its exponent


class Writer:
    """An alias is a tree worth writing in place of its value: a `let`, or a parameter that was eliminated."""

    def __init__(self, scope: Scope, aliases: list[Expr]) -> None:
        self.scope = scope
        self.algebra = scope.algebra
        theorem = scope.setting.theorem
        model = theorem.model
        names = [*(p.name for p in model.parameters), *(f.name for f in model.functions), *model.states]
        self._rank = {name: place for place, name in enumerate(names)}
        self.taken = {"t", "g", *names, *(definition.name for definition in theorem.definitions)}
        self.taken |= {theorem.functional.name} if theorem.functional else set()
        self._trees: dict[int, Expr] = {}
        self._term_orders: dict[Monomial, list[tuple[int, int, int]]] = {}
        self._sizes: dict[int, int] = {}
        self._terms: dict[tuple[Monomial, Rational], Expr] = {}
        self._aliases: dict[int, list[Expr]] = {}
        self._values: dict[Expr, Poly] = {}
        self._profiles: dict[int, list[tuple[Expr, Poly]]] = {}
        self._hoisted: set[int] = set()
        for alias in aliases:
            try:
                if has_state(alias) == self.algebra.varies(value := scope.value(alias)):
                    self._add_alias(alias, value)
            except (ArithmeticError, ValueError, Rejected):
                continue
        self._has_ages = any(equation.age for equation in model.equations) and theorem.equilibrium is not None

    def _add_alias(self, alias: Expr, value: Poly) -> None:
        if alias in self._values:
            for index in self._values[alias].atoms:
                self._aliases[index].remove(alias)
        term = self._values[alias] = self.single_term(value)
        for index in term.atoms:
            self._aliases.setdefault(index, []).append(alias)

    def is_short(self, poly: Poly) -> bool:
        """Whether it can be put over a common denominator at little cost."""
        algebra = self.algebra
        sums = algebra.sums & poly.atoms
        if not 0 < len(sums) <= MAX_FACTORED_SUMS:
            return not sums
        least = dict(poly.content())
        cost = sum(
            len(part) * prod(len(algebra.opened(i)) ** (dict(key).get(i, 0) - least.get(i, 0)) for i in sums)
            for key, part in poly.collect(sums.__contains__).items()
        )
        return bool(cost <= MAX_FACTORED_TERMS)

    def single_term(self, poly: Poly) -> Poly:
        """Factored, or when that would be too long, with only a monomial taken out."""
        if len(poly) < 2:
            return poly
        algebra = self.algebra
        if self.is_short(poly):
            return algebra.factored(poly)
        scale, rest = poly.primitive()
        below = tuple(pair for pair in poly.content() if pair[1] < 0 and pair[0] in algebra.sums)
        rest, scale = rest.scaled(below), scale * Poly({below: 1}) ** -1
        return scale * Poly.atom(algebra.sum_atom(rest))

    def factored(self, poly: Poly) -> Expr:
        term = self.single_term(poly)
        return self._term(*term.first()) if term else number(0)

    def expanded(self, poly: Poly) -> Expr:
        """Term by term, with what is added before what is taken away."""
        terms = sorted(poly.terms.items(), key=lambda term: (term[1] < 0, self._term_order(term[0])))
        return add(*(self._term(monomial, size) for monomial, size in terms))

    def ratio(self, monomial: Monomial) -> Expr:
        """The monomial over its equilibrium value, as in S*E_star/(S_star*E)."""
        above: list[Expr] = []
        below: list[Expr] = []
        for base, exponent in self._bases(self._shortest(monomial, 1)[0]):
            if isinstance(base, Quotient) and base.denominator is at_equilibrium(base.numerator):
                base = base.numerator
            if has_state(base):
                (above if exponent > 0 else below).append(power(base, magnitude(exponent)))
        steady_above, steady_below = Counter(map(at_equilibrium, above)), Counter(map(at_equilibrium, below))
        top = multiply(*above, *(steady_below - steady_above).elements())
        return divide(top, multiply(*(steady_above - steady_below).elements(), *below))

    def _term(self, monomial: Monomial, size: Rational) -> Expr:
        if (monomial, size) not in self._terms:
            factors, value = self._shortest(monomial, size)
            for key, exponent in factors.items():
                if isinstance(key, int) and self._is_flipped(key) and exponent % 2:
                    value = -value
            bases = list(self._bases(factors))
            above = [power(base, exponent) for base, exponent in bases if exponent > 0]
            below = [power(base, -exponent) for base, exponent in bases if exponent < 0]
            tree = divide(
                multiply(number(abs(value.numerator)), *above), multiply(number(value.denominator), *below)
            )
            self._terms[monomial, size] = negate(tree) if value < 0 else tree
        return self._terms[monomial, size]

    def _shortest(self, monomial: Monomial, size: Rational) -> tuple[Factors, Rational]:
        """Bring in aliases for as long as one makes the term shorter."""
        factors: Factors = dict(monomial)
        if self._has_ages:
            self._add_profiles(monomial)
        while gains := [(self._gain(factors, *use), use) for use in self._usable_aliases(factors)]:
            gain, (alias, term) = max(gains, key=lambda pair: pair[0])
            if gain <= 0:
                break
            removed, scale = term.first()
            for index, exponent in removed:
                factors[index] = factors.get(index, 0) - exponent
            factors[alias] = factors.get(alias, 0) + (1 if self._values[alias] == term else -1)
            factors, size = {key: e for key, e in factors.items() if e}, ratio(size, scale)
        return factors, size

    def _usable_aliases(self, factors: Factors) -> Iterator[tuple[Expr, Poly]]:
        """Each alias that shares a factor, with its value or the inverse, whichever would cancel that."""
        for key, exponent in factors.items():
            if isinstance(key, int):
                for alias in self._aliases.get(key, ()):
                    term = self._values[alias]
                    yield alias, term if exponent * dict(term.first()[0])[key] > 0 else term**-1

    def _gain(self, factors: Factors, alias: Expr, term: Poly) -> float:
        """How much shorter the term gets. A `let` wins a tie, but must stand for factors that are there."""
        savings = [
            self._size(index) * (abs(float(factors.get(index, 0))) - abs(float(factors.get(index, 0) - e)))
            for index, e in term.first()[0]
        ]
        if isinstance(alias, Named):
            return sum(savings) - 0.9 if min(savings) > 0 else 0
        return sum(savings) - 1

    def _size(self, index: int) -> int:
        if index not in self._sizes:
            parts = self.algebra.atoms[index].parts if self.algebra.atoms[index].kind != "variable" else ()
            inner = sum(self._size(atom) for part in parts for monomial in part.terms for atom, _ in monomial)
            self._sizes[index] = 1 if self.algebra.atoms[index].kind in ("state", "steady") else 1 + inner
        return self._sizes[index]

    def _add_profiles(self, monomial: Monomial) -> None:
        """An equilibrium profile is held in closed form, but is written s_star(a), under integrals too."""
        algebra = self.algebra
        for index in sorted(algebra.nested(Poly({monomial: 1}))):
            atom = algebra.atoms[index]
            if atom.kind == "variable" and algebra.sign(Poly.atom(index)) is POSITIVE:
                for alias, value in self._profiles_at(index):
                    self._add_alias(alias, value)
            elif atom.kind == "integral" and index not in self._hoisted:
                self._hoisted.add(index)
                tree, outside = self._integral(index)
                if outside != UNIT:
                    self._add_alias(tree, Poly.atom(index) * outside**-1)

    def _profiles_at(self, variable: int) -> list[tuple[Expr, Poly]]:
        if variable not in self._profiles:
            setting, name = self.scope.setting, self.algebra.spelling[variable]
            inner = self.scope.binding({name: Poly.atom(variable)})
            states = [
                state for state, own in setting.equations.items() if own.age and state not in setting.fixed
            ]
            trees = [Steady(state, Symbol(name)) for state in states]
            self._profiles[variable] = [(tree, inner.value(tree)) for tree in trees]
        return self._profiles[variable]

    def _integral(self, index: int) -> tuple[Expr, Poly]:
        """A tree, and the constant by which to multiply it."""
        algebra = self.algebra
        wanted, low, high = algebra.bound_by(index)
        free = {algebra.spelling[i] for i in algebra.inside[index] if algebra.atoms[i].kind == "variable"}
        variable = algebra.variable(fresh_name(wanted, self.taken | free), low, high)
        tree, outside = self.apart(algebra.open_integral(index, variable), variable)
        return Integral(tree, algebra.spelling[variable], self.expanded(low), self.expanded(high)), outside

    def apart(self, integrand: Poly, variable: int) -> tuple[Expr, Poly]:
        """The integrand as a short tree, and the constant by which to multiply that."""
        outside = UNIT
        if len(integrand) == 1:
            factors, size = self._shortest(*integrand.first())
            atoms = sorted((key, e) for key, e in factors.items() if isinstance(key, int))
            outside = Poly(
                {
                    tuple(pair for pair in atoms if variable not in self.algebra.inside[pair[0]]): magnitude(
                        size
                    )
                }
            )
        return self.expanded(integrand * outside**-1), outside

    def _bases(self, factors: Factors) -> Iterator[tuple[Expr, Rational]]:
        """The factors in reading order. Exponentials are gathered into one, or into powers."""
        algebra = self.algebra
        growth = NIL
        ordered = sorted(factors.items(), key=lambda pair: self._order(pair[0]))
        for key, exponent in ordered:
            if isinstance(key, Expr):
                yield key, exponent
            elif algebra.atoms[key].kind != "exp":
                yield self.tree(key), exponent
            else:
                growth += algebra.atoms[key].parts[0].scaled(factor=exponent)
        for logs, part in growth.collect(lambda index: algebra.atoms[index].kind == "log").items():
            if len(logs) == 1 and logs[0][1] == 1 and isinstance(log := self.tree(logs[0][0]), Apply):
                direction = -1 if algebra.sign(part) is NEGATIVE else 1
                size = part.scaled(factor=direction)
                is_root = size.as_number() == Fraction(1, 2)
                yield (
                    Apply("sqrt", log.argument) if is_root else Power(log.argument, self.expanded(size)),
                    direction,
                )
            else:
                yield Apply("exp", self.expanded(part.scaled(logs))), 1

    def _is_flipped(self, index: int) -> bool:
        """A sum is written so that it is positive, or else so that it starts with a state."""
        algebra = self.algebra
        if index not in algebra.sums:
            return False
        sign = algebra.atom_sign(index)
        if sign.is_one_sided:
            return sign.within(NONPOSITIVE)
        terms = algebra.opened(index).terms
        return terms[max(terms, key=lambda m: (any(a in algebra.varying for a, _ in m), -len(m)))] < 0

    def tree(self, index: int) -> Expr:
        """An atom; for a sum that `_is_flipped`, its negative."""
        if index in self.algebra.sums:
            return self.sum(self.algebra.opened(index).scaled(factor=-1 if self._is_flipped(index) else 1))
        if index not in self._trees:
            self._trees[index] = self._atom_tree(index, self.algebra.atoms[index])
        return self._trees[index]

    def sum(self, poly: Poly) -> Expr:
        """Beside terms that vary, the constant ones may be the value of a name, as in f(S) - f(S_star)."""
        constant = poly.collect(self.algebra.is_moving).get((), NIL)
        if 1 < len(constant) < len(poly) and len(constant) <= MAX_NAMED_TERMS:
            name = self.factored(constant)
            if 2 * length(name) < length(self.expanded(constant)):
                return add(self.expanded(poly - constant), name)
        return self.expanded(poly)

    def _atom_tree(self, index: int, atom: Atom) -> Expr:
        algebra = self.algebra
        match atom.kind:
            case "symbol":
                return INFINITY if index in algebra.infinity.atoms else Symbol(atom.name)
            case "variable":
                return Symbol(algebra.spelling[index])
            case "integral":
                tree, outside = self._integral(index)
                return multiply(self.expanded(outside), tree) if outside != UNIT else tree
            case "log":
                sign = algebra.sign(atom.parts[0])
                if sign.is_strict:
                    return Apply("ln", self.expanded(atom.parts[0].scaled(factor=min(sign.value))))
                return Quotient(Apply("ln", power(self.expanded(atom.parts[0]), 2)), Number(Fraction(2)))
            case "exp":
                return Apply("exp", self.expanded(atom.parts[0]))
        parts = [self.expanded(part) for part in atom.parts]
        if atom.kind == "call":
            return Call(atom.name, tuple(parts), atom.marks)
        if atom.kind == "steady":
            return Steady(atom.name, parts[0] if parts else None)
        state = State(atom.name, parts[0], parts[1] if len(parts) > 1 else None)
        return Quotient(state, at_equilibrium(state)) if atom.marks else state

    def _order(self, key: int | Expr) -> tuple[int, int, int]:
        """Parameters, then equilibrium values, then states, each in the order of the file."""
        if isinstance(key, Expr):
            name = getattr(key, "name", "")
            group = 4 if has_state(key) else 0 if isinstance(key, Symbol) else 2
            return group, self._rank.get(name, len(self._rank)), 0
        atom = self.algebra.atoms[key]
        if key in self.algebra.varying:
            group = 4 if atom.kind == "state" else 5
        else:
            group = {"symbol": 0, "sum": 1, "steady": 2}.get(atom.kind, 3)
        return group, self._rank.get(atom.name, len(self._rank)), key

    def _term_order(self, monomial: Monomial) -> list[tuple[int, int, int]]:
        if monomial not in self._term_orders:
            self._term_orders[monomial] = sorted((self._order(index) for index, _ in monomial), reverse=True)
        return self._term_orders[monomial]
