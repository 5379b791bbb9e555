"""Turning integrals into variables.

An integral of weight(tau)*m(tau) is the weight's mass times the mean of m. Give each weight its own
copy of the past states, and an inequality between means follows from one between plain numbers.
An integral that occurs inside a logarithm or a quotient stays a variable, tied to its mean.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from symbolic.algebra.polynomials import NIL, UNIT, Monomial, Poly
from symbolic.algebra.signs import NONNEGATIVE, NONPOSITIVE, POSITIVE
from symbolic.certificate.reasons import Evident, Reason
from symbolic.checker.meanings import Scope
from symbolic.search.combining import integrated, times
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.expressions import TIME, Apply, Expr, State, Steady, Symbol
from symbolic.statement.trees import at_equilibrium, free_names, fresh_name, summands, walk


@dataclass(frozen=True)
class Measure:
    name: str
    variable: int
    weight: Poly
    mass: Poly


class Lifting:
    def __init__(self, workspace: Workspace, scope: Scope) -> None:
        self.workspace = workspace
        self.algebra = workspace.algebra
        self.scope = scope
        self.measures: list[Measure] = []
        self.kept: dict[int, Poly] = {}  # integrals that stay variables, and their means
        self.vectors: dict[tuple[Poly, Poly], dict[Monomial, Poly]] = {}  # rows, by piece and denominator
        self._by_weight: dict[tuple[int, Monomial], Measure] = {}
        self._shared: dict[tuple[Poly, Poly], int] = {}
        self._steady: dict[int, Poly] = {}

    def is_log(self, index: int) -> bool:
        """Whether it is a logarithm that came from V. One in the model's own rates is a variable."""
        return self.algebra.atoms[index].kind == "log" and index not in self._rate_atoms

    @cached_property
    def _rate_atoms(self) -> frozenset[int]:
        rights = (own.boundary or own.right for own in self.scope.setting.equations.values())
        logs = (node for node in walk(*rights) if isinstance(node, Apply) and node.function == "ln")
        known = {TIME.name, *self.scope.setting.symbol_signs}
        values = [self.scope.value(node) for node in logs if free_names(node) <= known]
        atoms = self.algebra.atoms
        return frozenset(
            i for v in values for i in v.atoms if atoms[i].kind == "log" and len(atoms[i].parts[0]) > 1
        )

    def rows(self, poly: Poly) -> dict[Monomial, Poly]:
        return poly.collect(self.algebra.is_moving)

    def lift(self, *polys: Poly) -> list[Poly]:
        """Lift expressions that belong to one problem, so that they keep the same integrals."""
        for index in sorted(self._entangled(polys) - self.kept.keys()):
            self.kept[index] = self._mean(index)
        return [self._lift(poly) for poly in polys]

    def rates(self) -> list[Poly]:
        """The terms of the model's equations, lifted."""
        found: list[Poly] = []
        for equation in self.scope.setting.equations.values():
            for tree in summands(equation.boundary or equation.right):
                rate = self.scope.value(tree)
                found += [
                    self._lift(rate),
                    *(self.kept[index] for index in sorted(rate.atoms & self.kept.keys())),
                ]
        return [rate for rate in dict.fromkeys(found) if self.algebra.varies(rate)]

    def _integrals(self, poly: Poly) -> list[int]:
        algebra = self.algebra
        found = [i for i in sorted(poly.atoms & algebra.varying) if algebra.atoms[i].kind == "integral"]
        return [i for i in found if not any(map(algebra.varies, algebra.bound_by(i)[1:]))]

    def _entangled(self, polys: Iterable[Poly]) -> set[int]:
        algebra, found = self.algebra, set()
        for poly in polys:
            integrals = set(self._integrals(poly))
            for index in poly.atoms & algebra.varying:
                if algebra.atoms[index].kind != "integral":
                    found.update(self._integrals(Poly.total(map(Poly.atom, algebra.inside[index]))))
            for key in poly.collect(integrals.__contains__) if integrals else ():
                if len(key) > 1 or (key and key[0][1] != 1):
                    found.update(index for index, _ in key)
        for equation in self.scope.setting.equations.values():
            if equation.kind == "renewal":
                found.update(self._integrals(self.scope.value(State(equation.state, TIME, None))))
        return found

    def _lift(self, poly: Poly) -> Poly:
        means = {index: self._mean(index) for index in self._integrals(poly) if index not in self.kept}
        if not means:
            return poly
        groups = poly.collect(means.__contains__).items()
        return Poly.total(
            part * means[key[0][0]] if _is_single(key) else part.scaled(key) for key, part in groups
        )

    def _mean(self, index: int) -> Poly:
        algebra = self.algebra
        name, low, high = algebra.bound_by(index)
        if (low, high) not in self._shared:
            name = fresh_name(name, self.workspace.writer.taken | set(self.scope.bound))
            self._shared[low, high] = algebra.variable(name, low, high)
        variable = self._shared[low, high]
        body = self._over_profiles(algebra.open_integral(index, variable), variable)
        parts = []
        for weight, rest in body.collect(
            lambda i: variable in algebra.inside[i] and i not in algebra.varying
        ).items():
            sign = self._sign_of(weight)
            measure = self._measure(variable, weight, sign)
            moved = algebra.substitute(rest, {variable: Poly.atom(measure.variable)})
            parts.append(measure.mass.scaled(factor=sign) * moved)
        return Poly.total(parts)

    def _over_profiles(self, body: Poly, variable: int) -> Poly:
        """Write a density as its equilibrium profile times a ratio, marked as such."""
        algebra, values = self.algebra, {}
        name = algebra.spelling[variable]
        for index in algebra.nested(body):
            atom = algebra.atoms[index]
            is_density = atom.kind == "state" and atom.parts[1:] == (Poly.atom(variable),) and not atom.marks
            if (
                is_density
                and self.workspace.theorem.equilibrium
                and atom.name not in self.scope.setting.fixed
            ):
                profile = self.scope.binding({name: Poly.atom(variable)}).value(
                    Steady(atom.name, Symbol(name))
                )
                values[index] = profile * algebra.value(atom._replace(marks=(1,)), POSITIVE)
        return algebra.substitute(body, values)

    def _sign_of(self, weight: Monomial) -> int:
        """-1 for a weight such as P', the slope of a fraction that survives."""
        algebra = self.algebra
        for index, _ in weight:
            if algebra.atoms[index].kind == "call" and not algebra.atom_sign(index).is_one_sided:
                algebra.seek_sign(Poly.atom(index))
        return -1 if algebra.monomial_sign(weight).within(NONPOSITIVE) else 1

    def _measure(self, shared: int, weight: Monomial, sign: int) -> Measure:
        if (shared, weight) not in self._by_weight:
            algebra = self.algebra
            name = algebra.spelling[shared]
            variable = algebra.variable(name, *algebra.atoms[shared].parts)
            own = algebra.substitute(Poly({weight: sign}), {shared: Poly.atom(variable)})
            self.measures.append(Measure(name, variable, own, algebra.integrate(own, variable)))
            self._by_weight[shared, weight] = self.measures[-1]
        return self._by_weight[shared, weight]

    def measures_of(self, atoms: Iterable[int]) -> list[Measure]:
        if not self.measures:
            return []
        nested = frozenset().union(*(self.algebra.inside[index] for index in atoms))
        return [measure for measure in self.measures if measure.variable in nested]

    def scope_of(self, measure: Measure | None) -> Scope:
        return self.scope.binding({measure.name: Poly.atom(measure.variable)}) if measure else self.scope

    def steady(self, index: int) -> Poly:
        """A variable's equilibrium value as a single term; zero if it has none to be scaled by."""
        if index not in self._steady:
            self._steady[index] = self._steady_value(index)
        return self._steady[index]

    def _steady_value(self, index: int) -> Poly:
        algebra, writer = self.algebra, self.workspace.writer
        if index not in algebra.varying or self.is_log(index) or not self.workspace.theorem.equilibrium:
            return NIL
        scope = self.scope_of(next(iter(self.measures_of([index])), None))
        try:
            value = scope.value(at_equilibrium(writer.expanded(Poly.atom(index))))
            if algebra.is_zero(value) or any(map(algebra.is_moving, value.atoms)):
                return NIL
            algebra.inverse(value)
        except FAILURES:
            return NIL
        return algebra.factored(value) if algebra.atom_sign(index).is_strict else NIL

    def split(self, monomial: Monomial) -> tuple[Monomial, Monomial]:
        """The part that cannot be scaled by an equilibrium value, and the part that can."""
        scalable = tuple(pair for pair in monomial if self.steady(pair[0]))
        return tuple(pair for pair in monomial if pair not in scalable), scalable

    def scale(self, monomial: Monomial) -> Poly:
        """The equilibrium value of a scalable monomial, as a single term."""
        value = UNIT
        for index, exponent in monomial:
            steady = self.steady(index)
            whole = exponent.denominator == 1
            value *= steady ** int(exponent) if whole else self.algebra.power(steady, exponent)
        return value

    def ratio(self, monomial: Monomial) -> Poly:
        """monomial/monomial*, with its sums multiplied out."""
        return self.algebra.unfolded(self.scale(monomial) ** -1 * Poly({monomial: 1}))

    def log_ratio(self, monomial: Monomial) -> Poly:
        log = self.algebra.log_size
        return Poly.total((log(Poly.atom(i)) - log(self.steady(i))).scaled(factor=e) for i, e in monomial)

    def g(self, monomial: Monomial) -> Poly:
        return Poly.total((self.ratio(monomial), -UNIT, -self.log_ratio(monomial)))

    def per_mass(self, amount: Poly, measure: Measure | None) -> Poly:
        """The coefficient of an integral, from that of a mean."""
        if measure is None or measure.mass == UNIT:
            return amount
        return self.algebra.product([amount, self.algebra.factored(measure.mass) ** -1])

    def is_positive(self, measure: Measure | None) -> bool:
        if measure is None:
            return True
        span = self.algebra.orientation(*self.algebra.atoms[measure.variable].parts)
        return span.within(NONNEGATIVE) and self.algebra.sign(measure.weight).within(NONNEGATIVE)

    def lowered(self, reason: Reason, measure: Measure | None) -> tuple[Poly, Reason]:
        """Put a term under its measure's integral. The coefficient is to be multiplied by the constant."""
        if measure is None:
            return UNIT, reason
        weight, constant = self.workspace.writer.apart(measure.weight, measure.variable)
        return constant, integrated(measure.name, *self._limits(measure), times(Evident(weight), reason))

    def lowered_tree(self, tree: Expr, measure: Measure | None) -> tuple[Poly, Expr]:
        constant, reason = self.lowered(Evident(tree), measure)
        assert isinstance(reason, Evident)
        return constant, reason.expression

    def _limits(self, measure: Measure) -> tuple[Expr, Expr]:
        low, high = map(self.workspace.writer.expanded, self.algebra.atoms[measure.variable].parts)
        return low, high


def _is_single(key: Monomial) -> bool:
    return len(key) == 1 and key[0][1] == 1
