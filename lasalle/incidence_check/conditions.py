"""For which parameters, and on which part of the quadrant, a hypothesis that fails does hold.

The normal form suggests the conditions. None is reported until the checker has proved it.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from lasalle.incidence_check.hypotheses import ABOUT_SLOPE, RELAXED
from lasalle.incidence_check.limits import Limits, NoLimit
from lasalle.incidence_check.oracle import Oracle, Split
from lasalle.incidence_check.problem import I, S
from lasalle.incidence_check.proofs import prove
from lasalle.incidence_check.regularity import slope_at_zero
from lasalle.incidence_check.results import Region
from lasalle.incidence_check.witnesses import some_values
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import NEGATIVE, NONNEGATIVE, POSITIVE
from symbolic.search.prover import open_workspace
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import multiply, negate, subtract
from symbolic.statement.expressions import ONE, Apply, Derivative, Expr, Number, Power
from symbolic.statement.relations import Comparison, SameSign
from symbolic.statement.trees import free_names, rebuild


class _Form:
    """The search's algebra, with the coordinates as parameters."""

    def __init__(self, oracle: Oracle) -> None:
        self.workspace = open_workspace(oracle.theorem([], ()))
        self.algebra, self.value = self.workspace.algebra, self.workspace.scope.value
        self.coordinates = self.value(S).atoms | self.value(I).atoms

    def written(self, poly: Poly) -> Expr:
        return _with_roots(self.workspace.writer.factored(poly))

    def moves(self, index: int) -> bool:
        return not self.coordinates.isdisjoint(self.algebra.inside[index])

    def deciding_factor(self, poly: Poly) -> Poly | None:
        """The product of the factors whose sign is open, times the sign of the others."""
        algebra, term = self.algebra, self.algebra.factored(poly)
        unsettled = [
            (i, e) for i, e in (term.first()[0] if term else ()) if not algebra.atom_sign(i).is_strict
        ]
        if not unsettled:
            return None
        sign = algebra.sign(term * Poly({tuple(unsettled): 1}) ** -1)
        factors = (algebra.opened(index) for index, exponent in unsettled if exponent % 2)
        return algebra.product(factors).scaled(factor=-1 if sign is NEGATIVE else 1)

    def inequality(self, poly: Poly) -> Comparison:
        """poly >= 0 with no minus sign, and with what varies most on the left."""
        plus = Poly({monomial: size for monomial, size in poly.terms.items() if size > 0})
        large, small = (_with_roots(self.workspace.writer.expanded(side)) for side in (plus, plus - poly))
        if not free_names(small) or (
            any(map(self.moves, plus.atoms)) and not {S.name, I.name} & free_names(small)
        ):
            return Comparison(large, ">=", small)
        return Comparison(small, "<=", large)

    def bound(self, poly: Poly) -> Comparison | None:
        """poly > 0 solved for a coordinate, if it has the form A + B*x^k."""
        algebra = self.algebra
        for symbol in (I, S):
            (index,) = self.value(symbol).atoms
            powers = poly.powers_of(index)
            if len(powers) != 2 or index in algebra.nested(*powers.values()):
                continue
            low, high = sorted(powers)
            for part in powers.values():
                if not algebra.sign(part).is_strict:
                    algebra.seek_sign(part)
            if {algebra.sign(powers[low]), algebra.sign(powers[high])} == {POSITIVE, NEGATIVE}:
                edge = algebra.power(-powers[low] * algebra.inverse(powers[high]), 1 / Fraction(high - low))
                is_above = algebra.sign(powers[high]) is POSITIVE
                return Comparison(symbol, ">" if is_above else "<", self.written(edge))
        return None


def _with_roots(node: Expr) -> Expr:
    if isinstance(node, Power) and node.exponent is Number(Fraction(1, 2)):
        return Apply("sqrt", _with_roots(node.base))
    return rebuild(node, _with_roots)


def simplified(oracle: Oracle, formula: Expr) -> Expr:
    with suppress(*FAILURES):
        form = _Form(oracle)
        short = form.written(form.value(formula))
        if oracle.proves(Comparison(short, "=", formula)):
            return short
    return formula


def _requirements(name: str, oracle: Oracle) -> dict[str, Expr]:
    """What should be positive for the hypothesis to hold, by what its being positive means."""
    problem = oracle.problem
    if name in ("H2", "H4"):
        return {"f rises with S": problem.partial(S)}
    if name == "H3":
        bend = subtract(problem.formula, multiply(I, problem.partial(I)))
        return {"f rises with I": problem.partial(I), "f/I falls with I": bend}
    if name not in ABOUT_SLOPE:
        return {"f is positive": problem.formula}
    with suppress(Split):
        if (slope := slope_at_zero(oracle)) is not None:
            if name in ("H5", "H7.1"):
                return {"f_2(S, 0) rises": Derivative(slope, S.name, S)}
            return {"f(S, I) < I*f_2(S, 0)": subtract(multiply(I, slope), problem.formula)}
    return {}


def regions(name: str, oracle: Oracle) -> Iterator[Region]:
    for meaning, quantity in _requirements(name, oracle).items():
        with suppress(*FAILURES):
            form = _Form(oracle)
            factor = form.deciding_factor(form.value(quantity))
            if factor is None or not any(map(form.moves, factor.atoms)) or oracle.is_nonnegative(quantity):
                continue
            if oracle.is_nonnegative(negate(quantity)):
                continue
            is_mixed = len({size > 0 for size in factor.terms.values()}) == 2
            if is_mixed and oracle.proves(SameSign(quantity, form.workspace.writer.expanded(factor))):
                yield Region(meaning, form.bound(factor) or _strictly(form.inequality(factor)))


def _strictly(condition: Comparison) -> Comparison:
    operator = (
        "<" if condition.operator == "<=" else ">" if condition.operator == ">=" else condition.operator
    )
    return Comparison(condition.left, operator, condition.right)


def sufficient_conditions(name: str, oracle: Oracle, seed: int) -> tuple[Comparison, ...]:
    """Conditions on the parameters that can be met, and under which the hypothesis is proved."""
    if not oracle.problem.parameters:
        return ()
    orders = list(_on_orders(name, oracle))
    narrowed = oracle.assuming(*orders)
    signs = [each for x in _requirements(name, narrowed).values() for each in _on_coefficients(narrowed, x)]
    signs += _on_coefficients(narrowed, oracle.problem.formula)
    tries = [(*orders, *signs), (*orders, *map(_strictly, signs)), tuple(orders)]
    for conditions in dict.fromkeys(filter(None, tries)):
        if some_values(oracle.problem.assuming(*conditions), seed) is not None:
            conditions = _without_redundant(oracle, conditions)
            if conditions and prove(name, oracle.assuming(*conditions)):
                return conditions
    return ()


def _on_orders(name: str, oracle: Oracle) -> Iterator[Comparison]:
    """A finite slope on an axis needs an order of at least 1, and a positive slope an order of 1."""
    for variable in (I, S) if name == "H1" else (I,) if name in (RELAXED, *ABOUT_SLOPE) else ():
        with suppress(NoLimit, Split, *FAILURES):
            order = Limits(oracle, variable).leading(oracle.problem.formula).order
            if free_names(order):
                form = _Form(oracle)
                at_least = form.inequality(form.value(subtract(order, ONE)))
                is_exact = name in ("H6", "H7.1", "H7.2")
                yield Comparison(at_least.left, "=", at_least.right) if is_exact else at_least


def _on_coefficients(oracle: Oracle, quantity: Expr) -> list[Comparison]:
    """That no term of the deciding factor is negative."""
    with suppress(*FAILURES):
        form = _Form(oracle)
        factor = form.deciding_factor(form.value(quantity))
        if factor is not None and not oracle.is_positive(quantity):
            parts = factor.collect(form.moves).values()
            doubtful = [part for part in parts if not form.algebra.sign(part).within(NONNEGATIVE)]
            return [form.inequality(form.deciding_factor(part) or part) for part in doubtful]
    return []


def _without_redundant(oracle: Oracle, conditions: tuple[Comparison, ...]) -> tuple[Comparison, ...]:
    kept = list(dict.fromkeys(conditions))
    for condition in reversed(list(kept)):
        others = [other for other in kept if other != condition]
        if oracle.assuming(*others).proves(condition):
            kept = others
    return tuple(kept)
