"""An equilibrium written out: in closed form, or down to the equations that are left."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.algebra.signs import NEGATIVE, POSITIVE, Sign
from symbolic.analysis.bench import Bench
from symbolic.analysis.formulas import formula, length, times
from symbolic.analysis.steady_states import Reduction, coordinates
from symbolic.checker.local.rewriting import rewritten
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import add, divide, multiply, negate, number, power, subtract
from symbolic.statement.expressions import ONE, ZERO, Apply, Expr, Named, Negation, Quotient, Steady, Symbol
from symbolic.statement.model import Equilibrium
from symbolic.statement.relations import Comparison
from symbolic.statement.trees import fresh_name, walk


@dataclass(frozen=True)
class SteadyPoint:
    """A coordinate that is not solved for has itself as its value."""

    values: dict[Steady, Expr]
    equations: tuple[Expr, ...] = ()  # each is zero
    conditions: tuple[Comparison, ...] = ()  # under which the values are positive
    plain: dict[Steady, Expr] = field(default_factory=dict)  # the values without R0, where they use it

    def solved_in(self, tree: Expr) -> Expr:
        """A root stays a symbol in the algebra. In the tree, its name gets its value."""
        for node, value in self.values.items():
            if value is not node and node.age is None:
                tree = _naming(tree, node, Named(f"{node.name}_star", (), value))
        return tree

    def mapped(self, change: Callable[[Expr], Expr]) -> "SteadyPoint":
        return SteadyPoint(
            {node: change(value) for node, value in self.values.items()},
            tuple(map(change, self.equations)),
            tuple(replace(each, left=change(each.left)) for each in self.conditions),
            {node: change(value) for node, value in self.plain.items()},
        )


def steady_point(bench: Bench, reduction: Reduction, threshold: Expr | None = None) -> SteadyPoint:
    """`threshold` is R0 or a power of it, in which a value is written if that is shorter."""
    scribe, model = _Scribe(bench, threshold), bench.theorem.model
    wanted = next((own.age for own in model.equations if own.age), "a")
    age = fresh_name(wanted, set(bench.scope.setting.symbol_signs))
    polys = coordinates(bench, age)
    nodes = {own.state: Steady(own.state, Symbol(age) if own.age else None) for own in model.equations}
    values = {nodes[state]: scribe.written(poly) for state, poly in polys.items()}
    if not reduction.equations:
        plain = {
            nodes[state]: formula(bench.plain, poly)
            for state, poly in polys.items()
            if scribe.threshold and scribe.threshold in walk(values[nodes[state]])
        }
        return SteadyPoint(values, (), scribe.positive_when(polys.values()), plain)
    unknowns = set(reduction.free.values())
    point = SteadyPoint(values, tuple(scribe.in_powers(zero, unknowns) for zero in reduction.equations))
    if len(reduction.equations) == len(unknowns) == 1:
        return _with_root(scribe, point, reduction.equations[0], min(unknowns), list(polys.values()))
    return point


class _Scribe:
    def __init__(self, bench: Bench, threshold: Expr | None) -> None:
        self.algebra, self.writer = bench.algebra, bench.plain
        # Elimination has taught the bench that each coordinate is positive, which is the question here.
        self.unbiased = Bench(bench.theorem.model, bench.theorem.equilibrium or Equilibrium())
        is_usable = threshold is not None and not any(isinstance(node, Steady) for node in walk(threshold))
        self.threshold = threshold if is_usable else None
        self.level = bench.scope.value(self.threshold) if self.threshold else NIL

    def sign(self, poly: Poly) -> Sign:
        if self.algebra.variables & self.algebra.nested(poly):
            return self.algebra.sign(poly)
        tree = self.writer.expanded(poly)
        try:
            return self.unbiased.algebra.sign(self.unbiased.scope.value(tree))
        except FAILURES:
            return Sign.ANY

    def over(self, poly: Poly, divisor: Poly) -> Poly:
        return self.writer.single_term(poly) * self.writer.single_term(divisor) ** -1

    def written(self, poly: Poly) -> Expr:
        forms = [formula(self.writer, poly)]
        if self.threshold and poly and self.level and self.level != UNIT:
            excess = self.over(poly, self.level - UNIT)
            forms += [
                times(self.writer.factored(excess), subtract(self.threshold, ONE)),
                times(
                    self.writer.factored(self._scaled(excess)), subtract(ONE, Quotient(ONE, self.threshold))
                ),
                _divided(self.writer.factored(self._scaled(poly)), self.threshold),
            ]
        return min(forms, key=length)

    def _scaled(self, poly: Poly) -> Poly:
        return self.writer.single_term(poly) * self.writer.single_term(self.level)

    def follows_threshold(self, poly: Poly) -> Comparison | None:
        """R0 > 1, if the poly has the sign of R0 - 1 once R0 is positive."""
        if self.threshold and self.level and self.level != UNIT:
            doubtful = self._doubtful(self.over(poly, self.level - UNIT))
            if doubtful in self._positive_with_threshold():
                return Comparison(self.threshold, ">", ONE)
        return None

    def _positive_with_threshold(self) -> tuple[Poly, Poly]:
        return UNIT, self._doubtful(self.writer.single_term(self.level))

    def positive_when(self, polys: Iterable[Poly]) -> tuple[Comparison, ...]:
        """Conditions that make each nonzero poly positive. What R0 > 1 implies is not said again."""
        doubts = [(poly, self._doubtful(self.writer.single_term(poly))) for poly in polys if poly]
        found = {doubt: self.follows_threshold(poly) for poly, doubt in doubts if doubt != UNIT}
        implied = self._positive_with_threshold() if any(found.values()) else ()
        conditions = (
            threshold or Comparison(self.writer.factored(doubt), ">", ZERO)
            for doubt, threshold in found.items()
            if threshold or doubt not in implied
        )
        return tuple(dict.fromkeys(conditions))

    def _doubtful(self, term: Poly) -> Poly:
        """The factors of a single term that may have either sign, times the sign of the rest."""
        monomial, size = term.first()
        doubtful = UNIT if size > 0 else -UNIT
        for index, exponent in monomial:
            sign = self.sign(self.algebra.opened(index)) ** exponent
            doubtful *= (
                Poly.constant(-1 if -1 in sign.value else 1) if sign.is_one_sided else Poly.atom(index)
            )
        return doubtful

    def in_powers(self, zero: Poly, unknowns: set[int]) -> Expr:
        groups = zero.collect(lambda index: not unknowns.isdisjoint(self.algebra.inside[index]))
        ordered = sorted(groups, key=lambda key: -sum(exponent for _, exponent in key))
        terms = [multiply(self.written(groups[key]), self.writer.factored(Poly({key: 1}))) for key in ordered]
        return add(*sorted(terms, key=lambda term: isinstance(term, Negation)))


def _divided(top: Expr, bottom: Expr) -> Expr:
    if isinstance(top, Quotient):
        return Quotient(top.numerator, multiply(top.denominator, bottom))
    return divide(top, bottom)


def _with_root(
    scribe: _Scribe, point: SteadyPoint, zero: Poly, unknown: int, polys: list[Poly]
) -> SteadyPoint:
    """a*x^2 + b*x - c has exactly one positive root if a and c are positive."""
    algebra, powers = scribe.algebra, zero.powers_of(unknown)
    if not {0, 2} <= set(powers) <= {0, 1, 2} or unknown in algebra.nested(*powers.values()):
        return point
    direction = -1 if scribe.sign(powers[2]) is NEGATIVE else 1
    a, b, c = (powers.get(n, NIL).scaled(factor=direction if n else -direction) for n in (2, 1, 0))
    condition = scribe.follows_threshold(c)
    if scribe.sign(a) is not POSITIVE or not (condition or scribe.sign(c) is POSITIVE):
        return point
    linear, product = scribe.written(b), multiply(number(4), scribe.written(a), scribe.written(c))
    spread = Apply(
        "sqrt",
        add(power(linear.operand if isinstance(linear, Negation) else linear, 2) if b else ZERO, product),
    )
    root = divide(add(spread, negate(linear)), multiply(number(2), scribe.written(a)))
    node = scribe.writer.tree(unknown)
    if not isinstance(node, Steady) or node.age is not None:
        return point
    name = Named(f"{node.name}_star", (), root)
    values = {
        key: _naming(value, node, name) if key is not node else root for key, value in point.values.items()
    }
    others = scribe.positive_when(polys)
    conditions = (replace(each, left=_naming(each.left, node, name)) for each in others)
    return SteadyPoint(values, (), (*([condition] if condition else []), *dict.fromkeys(conditions)))


def _naming(tree: Expr, node: Steady, name: Expr) -> Expr:
    return rewritten(tree, lambda leaf: name if leaf is node else leaf, set()) if node in walk(tree) else tree
