"""Integrals, substitution and the test for zero, which complete the normal form."""

from collections.abc import Iterator, Mapping
from itertools import count

from symbolic.algebra.atoms import Atom
from symbolic.algebra.functions import Functions
from symbolic.algebra.ideals import follows
from symbolic.algebra.polynomials import NIL, Monomial, Poly, Rational, over, ratio
from symbolic.algebra.signs import ANY, NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, Sign


class Algebra(Functions):
    """An integral splits by linearity into atoms, each the integral of one monomial."""

    def __init__(self) -> None:
        super().__init__()
        self.time = self.value(Atom("symbol", "t"))
        self.infinity = self.value(Atom("symbol", "∞"), POSITIVE)
        self.relations: tuple[Poly, ...] = ()  # polynomials in constants that are known to be zero
        self.spelling: dict[int, str] = {}  # what the user called a variable
        self._serials = count()

    def variable(self, name: str, *limits: Poly, may_be_zero: bool = False) -> int:
        """A new variable: between two limits, or else any positive real."""
        sign = ANY if limits else NONNEGATIVE if may_be_zero else POSITIVE
        index = self.number(Atom("variable", "new", limits, (next(self._serials),)), sign)
        self.spelling[index] = name
        return index

    def limit(self, poly: Poly) -> Poly:
        """Drop what is finite beside infinity."""
        size = poly.terms.get(self.infinity.first()[0])
        return self.lowest_terms(poly) if size is None else self.infinity.scaled(factor=1 if size > 0 else -1)

    def is_infinite(self, limit: Poly) -> bool:
        return self.infinity.atoms <= limit.atoms

    def integrate(self, body: Poly, variable: int) -> Poly:
        low, high = self.atoms[variable].parts
        if low == high:
            return NIL
        groups = body.collect(lambda index: variable in self.inside[index])
        return Poly.total(outer * self._integral(inner, variable) for inner, outer in groups.items())

    def _integral(self, monomial: Monomial, variable: int) -> Poly:
        if (closed := self._elementary(monomial, variable)) is not None:
            return closed
        integrand = Poly({monomial: 1})
        limits = self.atoms[variable].parts
        taken = self.nested(integrand)
        # Equal integrals get the same variable: the first with these limits that captures nothing.
        names = (self.number(Atom("variable", "bound", limits, (level,))) for level in count())
        bound = next(index for index in names if index not in taken)
        self.spelling.setdefault(bound, self.spelling[variable])
        renamed = self.substitute(integrand, {variable: Poly.atom(bound)})
        return Poly.total(
            outer * self.value(Atom("integral", parts=(Poly.atom(bound), Poly({inner: 1}))))
            for inner, outer in renamed.collect(lambda index: bound in self.inside[index]).items()
        )

    def _elementary(self, monomial: Monomial, variable: int) -> Poly | None:
        """The integral of v^n*exp(c*v), where it is known to exist."""
        degree, rate = dict(monomial).get(variable, 0), NIL
        for index, exponent in monomial:
            if index != variable:
                slopes = (
                    self.atoms[index].parts[0].powers_of(variable) if self.atoms[index].kind == "exp" else {}
                )
                if set(slopes) != {1} or variable in self.nested(slopes[1]):
                    return None
                rate += slopes[1].scaled(factor=exponent)
        ends = [self._antiderivative(degree, rate, limit) for limit in self.atoms[variable].parts]
        return None if ends[0] is None or ends[1] is None else ends[1] - ends[0]

    def _antiderivative(self, degree: Rational, rate: Poly, point: Poly) -> Poly | None:
        is_polynomial = degree >= 0 and degree.denominator == 1
        if self.is_infinite(point):
            return NIL if is_polynomial and self.sign(rate * point) is NEGATIVE else None
        if not rate and (is_polynomial or self.factored_sign(point) is POSITIVE):
            if degree == -1:
                return self.log_size(point)
            return self.power(point, degree + 1).scaled(factor=ratio(1, degree + 1))
        if not is_polynomial or not self.sign(rate).within(NONZERO):
            return None
        lower = self._antiderivative(degree - 1, rate, point) if degree else NIL
        assert lower is not None
        by_parts = point ** int(degree) * self.exp(rate * point) - lower.scaled(factor=degree)
        return self.product([by_parts, self.inverse(rate)])

    def _derived_sign(self, atom: Atom) -> Sign:
        sign = super()._derived_sign(atom)
        is_weak = atom.kind == "integral" and sign.is_one_sided and not sign.is_strict
        return sign & NONZERO if is_weak and self._has_mass(atom) else sign

    def _has_mass(self, integral: Atom) -> bool:
        """If an integrand of one sign has a nonzero integral, so has its product with a positive factor."""
        bound, integrand = integral.parts
        for other in self.integrals.get(bound, ()):
            # The positivity of a renewal state is not a hypothesis on its kernel.
            if other not in self.varying and self._is_known_nonzero(other):
                factor = over(integrand.first()[0], self.atoms[other].parts[1].first()[0])
                if all(self.atom_sign(index) is POSITIVE for index, _ in factor):
                    return True
        return False

    def _is_known_nonzero(self, integral: int) -> bool:
        """From what is recorded alone: asking for the sign of another integral could go round in circles."""
        value = self.solved.get(integral, NIL)
        is_plain = all(self.atoms[index].kind != "integral" for index in self.nested(value))
        return self._signs[integral].is_strict or (is_plain and self.factored_sign(value).is_strict)

    def open_integral(self, index: int, variable: int) -> Poly:
        """The integrand of an integral atom, in another variable."""
        bound, integrand = self.atoms[index].parts
        return self.substitute(integrand, {min(bound.atoms): Poly.atom(variable)})

    def bound_by(self, index: int) -> tuple[str, Poly, Poly]:
        """The name and limits of an integral atom's variable."""
        (bound,) = self.atoms[index].parts[0].atoms
        low, high = self.atoms[bound].parts
        return self.spelling[bound], low, high

    def from_origin(self, poly: Poly) -> Poly:
        """Write a rate's integral from a to b through integrals from 0, so that survival factors cancel."""
        values = {}
        for index in poly.atoms:
            if self.atoms[index].kind == "integral" and index not in self.varying:
                name, low, high = self.bound_by(index)
                factors = self.atoms[index].parts[1].first()[0]
                is_rate = all(self.atoms[other].kind == "call" and e > 0 for other, e in factors)
                # A tail is split only if it is of one kernel or rate, which is integrable from 0.
                is_tail = self.is_infinite(high) and len(factors) == 1 and factors[0][1] == 1
                ages = all(
                    self.sign(end).within(NONNEGATIVE) and not self.is_infinite(end)
                    for end in ((low,) if is_tail else (low, high))
                )
                if low and is_rate and ages:
                    ends = [self.variable(name, NIL, end) for end in (low, high)]
                    start, finish = (self.integrate(self.open_integral(index, v), v) for v in ends)
                    values[index] = finish - start
        return self.substitute(poly, values)

    def substitute(self, poly: Poly, values: Mapping[int, Poly]) -> Poly:
        """Replace atoms, nested ones too, at a point where `poly` is known to be defined."""
        keys = frozenset(values)
        done = dict(values)

        def visit(part: Poly) -> Poly:
            touched = {index for index in part.atoms if not keys.isdisjoint(self.inside[index])}
            if not touched:
                return part
            for index in sorted(touched - done.keys()):
                done[index] = self._rebuilt(index, values, tuple(map(visit, self._free_parts(index))))
            return Poly.total(
                self.product([rest, *(self._raised(done[index], e) for index, e in key)])
                for key, rest in part.collect(touched.__contains__).items()
            )

        return visit(poly)

    def _raised(self, base: Poly, exponent: Rational) -> Poly:
        if exponent < 0 and exponent.denominator == 1:
            return self.inverse(base, known_nonzero=True) ** int(-exponent)
        return base if exponent == 1 else self.power(base, exponent)

    def _free_parts(self, index: int) -> tuple[Poly, ...]:
        atom = self.atoms[index]
        return self.bound_by(index)[1:] if atom.kind == "integral" else atom.parts

    def _rebuilt(self, index: int, values: Mapping[int, Poly], parts: tuple[Poly, ...]) -> Poly:
        atom = self.atoms[index]
        match atom.kind:
            case "variable":
                return Poly.atom(index)
            case "sum":
                return parts[0]
            case "log":
                return self.log_size(parts[0])
            case "exp":
                return self.exp(parts[0])
            case "call":
                return self.call(atom.name, parts, atom.marks)
            case "integral":
                variable = self.variable(self.bound_by(index)[0], *map(self.limit, parts))
                renaming = {min(atom.parts[0].atoms): Poly.atom(variable)}
                return self.integrate(self.substitute(atom.parts[1], {**values, **renaming}), variable)
        return self.value(atom._replace(parts=tuple(map(self.lowest_terms, parts))), self.declared[index])

    def eliminate(self, index: int, value: Poly) -> None:
        """From now on, read the atom as `value`, which is equal to it."""
        self.solved[index] = value
        known = [(Poly.atom(index), self.atom_sign(index)), *self.facts.items()]
        for poly, sign in known:
            if index in self.nested(poly):
                self.learn(self.substitute(poly, {index: value}), sign)
        for other, earlier in list(self.solved.items()):
            if self.holds(earlier, index):
                self.solved[other] = self.cancelled(self.substitute(earlier, {index: value}))
        for other in [atom for atom in self.solved if atom != index and index in self.inside[atom]]:
            # An atom that was solved for has a new name, now that one of its parts has gone.
            renamed = self.substitute(Poly.atom(other), {index: value}).as_atom()
            if renamed is not None and renamed not in self.nested(self.solved[other]):
                self.eliminate(renamed, self.solved[other])

    def is_zero(self, poly: Poly) -> bool:
        """True only if the value is zero. False also means that this was not seen."""
        kinds = {self.atoms[index].kind for index in poly.atoms}
        if "integral" in kinds or self.relations:
            poly = Poly.total(self._leftovers(poly))
            poly = Poly.total(self._leftovers(self.from_origin(self._recombined(poly)))) if poly else poly
            return not poly or (bool(self.relations) and self._follows_from_relations(poly))
        return not poly or (not kinds.isdisjoint(("sum", "exp")) and not any(self._leftovers(poly)))

    def _follows_from_relations(self, poly: Poly) -> bool:
        related = self.nested(*self.relations)
        nonzero = frozenset(index for index in related if self.atom_sign(index).is_strict)
        tied = related | self.nested(*map(Poly.atom, self.sums & poly.atoms))
        parts = poly.collect(lambda index: index not in tied).values()
        return all(follows(self.together(part)[1], self.relations, nonzero) for part in parts)

    def _leftovers(self, poly: Poly) -> Iterator[Poly]:
        """The parts of `poly` that clearing the denominators does not show to be zero."""
        tied = self.nested(*map(Poly.atom, self.sums & poly.atoms | self._roots_in(poly)))
        tied |= {index for index in poly.atoms if self.atoms[index].kind == "integral"}
        for key, part in poly.collect(lambda index: index not in tied).items():
            if self.together(self.cancelled(part))[1]:
                yield part.scaled(key)

    def _recombined(self, poly: Poly) -> Poly:
        """Put integrals of fractions under one sign, where their denominators may cancel."""
        fractions = {
            index
            for index in poly.atoms
            if self.atoms[index].kind == "integral" and self.sums & self.atoms[index].parts[1].atoms
        }
        variables: dict[tuple[Poly, ...], int] = {}
        bodies: dict[int, Poly] = {}
        outside = NIL
        for key, part in poly.collect(fractions.__contains__).items():
            index = next((index for index, exponent in key if exponent == 1), None)
            if index is None:
                outside += part.scaled(key)
                continue
            name, low, high = self.bound_by(index)
            variable = variables.setdefault((low, high), self.variable(name, low, high))
            others = part.scaled(key) * Poly.atom(index, -1)
            bodies[variable] = bodies.get(variable, NIL) + others * self.open_integral(index, variable)
        return outside + Poly.total(self.integrate(self.lowest_terms(body), v) for v, body in bodies.items())
