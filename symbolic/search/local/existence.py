"""Existence: solve the steady-state equations outright, or down to one equation that changes sign."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product

from symbolic.algebra.polynomials import UNIT, Poly
from symbolic.algebra.signs import NEGATIVE, POSITIVE
from symbolic.analysis.bench import Bench
from symbolic.analysis.steady_states import Reduction, coordinates, reduce_steady_states
from symbolic.certificate.local import Crossing, Existence
from symbolic.certificate.proof import SteadyState
from symbolic.certificate.reasons import Reason
from symbolic.checker.convergence import trend
from symbolic.checker.local.crossings import on_interval
from symbolic.checker.local.existence import Point
from symbolic.checker.local.rewriting import rewritten
from symbolic.checker.local.spectrum import linear_parts
from symbolic.checker.rejection import Rejected
from symbolic.search.claims import is_equality, prove_relation
from symbolic.search.local.crossings import find_crossing
from symbolic.search.local.workspace import LocalWorkspace
from symbolic.search.prover import situation_of
from symbolic.search.situation import Situation
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import negate
from symbolic.statement.expressions import ONE, Expr, Symbol
from symbolic.statement.model import Equilibrium, Theorem
from symbolic.statement.relations import Relation

MAX_UNKNOWNS_TRIED = 6


def find_existence(workspace: LocalWorkspace, theorem: Theorem) -> Existence:
    equilibrium = theorem.equilibrium or Equilibrium()
    unfixed = [state for state in theorem.model.states if state not in dict(equilibrium.fixed)]
    failures: list[Exception] = []
    for kept, balanced in product([None, *unfixed[:MAX_UNKNOWNS_TRIED]], [False, True]):
        try:
            bench = Bench(replace(theorem.model, hypotheses=theorem.hypotheses), equilibrium)
            reduction = reduce_steady_states(bench, kept, balanced=balanced)
            attempt = _Attempt(workspace, theorem, bench, reduction)
        except FAILURES:
            continue
        if not reduction.equations or len(reduction.equations) == len(reduction.free) == 1:
            try:
                return attempt.proof()
            except FAILURES as failure:
                failures.append(failure)
    raise failures[0] if failures else Rejected("the steady-state equations do not reduce to one")


class _Attempt:
    """The bench proposes values. Every reason comes from the workspace, which knows no equilibrium."""

    def __init__(
        self, workspace: LocalWorkspace, theorem: Theorem, bench: Bench, reduction: Reduction
    ) -> None:
        self.workspace, self.theorem, self.bench, self.reduction = workspace, theorem, bench, reduction
        self.names = workspace.fresh("x"), workspace.fresh("age")
        self.values = coordinates(bench, self.names[1])
        # Where the unknown is bounded, x is its share of the bound, and runs from 0 to 1.
        self.scaling = dict(islice(self._shares(), 1)) if len(reduction.equations) == 1 else {}
        for unknown in self.scaling:
            bench.algebra.learn(UNIT - Poly.atom(unknown), POSITIVE)

    def tree(self, poly: Poly) -> Expr:
        unknown, scaled = Symbol(self.names[0]), self.bench.algebra.substitute(poly, self.scaling)
        return rewritten(self.bench.plain.factored(scaled), lambda _: unknown, {unknown.name})

    def proof(self) -> Existence:
        trees = tuple(map(self.tree, self.values.values()))
        point = Point(self.theorem, self.names, trees)
        relations = list(point.region())
        crossing, multipliers = self._crossing() if self.reduction.equations else (None, ())
        judge = on_interval(self.workspace.judge, self.names[0], crossing.end if crossing else None)
        situation = replace(situation_of(self.workspace), judge=judge)
        signs = tuple(self._sign(situation.for_all(self.names[1]), *pair) for pair in point.values.items())
        region = tuple(_reason_for(situation, relation) for relation in relations)
        return Existence(self.names, trees, signs, crossing, multipliers, region)

    def _sign(self, situation: Situation, state: str, value: Expr) -> Reason:
        is_free = state not in self.bench.scope.setting.fixed
        return self.workspace.reason_for(situation.scope.value(value), strictly=is_free, situation=situation)

    def _crossing(self) -> tuple[Crossing, tuple[Expr, ...]]:
        (zero,), bench = self.reduction.equations, self.bench
        zero = zero if self.scaling else self._without_growth(zero)
        function = self.tree(zero)
        crossing = find_crossing(self.workspace, function, self.names[0], ONE if self.scaling else None)
        inverse = bench.algebra.factored(zero) ** -1
        residuals = (bench.algebra.factored(bench.zero_of(SteadyState(state))) for state in self.values)
        multipliers = (self.tree(residual * inverse) for residual in residuals)
        return crossing, tuple(multipliers if crossing.function is function else map(negate, multipliers))

    def _without_growth(self, zero: Poly) -> Poly:
        """Divided by its exponentials that grow with the unknown, so that it has a leading power."""
        algebra, (unknown,) = self.bench.algebra, self.reduction.free.values()
        for index in sorted(zero.atoms & algebra.exponentials):
            powers = zero.powers_of(index)
            for exponent in (min(powers), max(powers)):
                if trend(algebra, ((index, -exponent),), unknown) is NEGATIVE:
                    zero *= Poly.atom(index, -exponent)
        return zero

    def _shares(self) -> Iterator[tuple[int, Poly]]:
        """The unknown times the point at which a value that falls linearly with it reaches zero."""
        algebra = self.bench.algebra
        for value, unknown in product(filter(None, self.values.values()), self.reduction.free.values()):
            for index, exponent in algebra.factored(value).first()[0]:
                line = linear_parts(algebra, algebra.opened(index), Poly.atom(unknown))
                if exponent > 0 and line and algebra.sign(line[0]) * algebra.sign(line[1]) is NEGATIVE:
                    yield unknown, Poly.atom(unknown) * algebra.factored(line[0]) * algebra.inverse(-line[1])


def _reason_for(situation: Situation, relation: Relation) -> Reason | None:
    reason = None if is_equality(relation) else prove_relation(situation, relation)
    if reason is None and not is_equality(relation):
        raise Rejected("the equilibrium is not shown to lie in the region")
    return reason
