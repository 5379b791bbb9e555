"""Counterexamples: found in floats or at high precision, then confirmed and written out."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from numeric_checks.arithmetic.export import has_root
from numeric_checks.arithmetic.nodes import Node, Undefined
from numeric_checks.instances.confirmation import Instance, Point
from numeric_checks.instances.description import decimal, functions_of, values_of
from numeric_checks.instances.designs import Design
from numeric_checks.instances.family import Family
from numeric_checks.instances.requirements import Requirement, Unmet, finiteness, no_future
from numeric_checks.instances.scopes import Unsupported
from numeric_checks.instances.survey import Survey
from numeric_checks.results import Certify, Counterexample, Goal, Refutation
from numeric_checks.sampling.effort import Effort
from numeric_checks.sampling.exploration import explore, rationed
from numeric_checks.sampling.hunt import Hunt
from numeric_checks.sampling.sampler import Sampler
from symbolic.statement.expressions import TIME, Expr, Rate
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Comparison, Condition, Property, expressions_of
from symbolic.statement.trees import free_names, walk

_SECONDS = 0.9
_SECONDS_FOR_EACH_STATE = 0.05
_ATTEMPTS = 16
_ATTEMPTS_FOR_EACH_FUNCTION = 60
_EXACT_HUNTS = 3
_SECONDS_FOR_AN_EXACT_HUNT = 0.3
_SECONDS_FOR_A_LONG_HUNT = 0.7
_SECONDS_FOR_EXACT_QUADRATURE = 0.04
_NONE_SOUGHT = Refutation(None, 0)


def refute(
    theorem: Theorem,
    goal: Goal,
    *,
    seed: int = 0,
    open_terms: Iterable[Expr] = (),
    certify: Certify | None = None,
) -> Refutation:
    """Look for data that meet every hypothesis and violate the goal.

    `open_terms` are the terms whose sign a proof search left open. They only steer the search.
    """
    claim = theorem.claims[goal] if isinstance(goal, int) else None
    if _has_unknown(theorem, goal) or not (claim or _written(theorem, goal)):
        return _NONE_SOUGHT
    if isinstance(goal, int) and isinstance(claim, Property):
        return _refute_property(theorem, goal, claim, seed, certify)
    return _Search(Survey(theorem), goal, tuple(open_terms), seed, rationed(certify)).run()


def _has_unknown(theorem: Theorem, goal: Goal) -> bool:
    """A counterexample may choose parameters and quantified variables. Any other name is the author's."""
    known = {TIME.name, *(parameter.name for parameter in theorem.model.parameters)} - set(theorem.unknowns)
    claim = theorem.claims[goal] if isinstance(goal, int) else None
    lines = [(_written(theorem, goal), claim.variables if isinstance(claim, Condition) else ())]
    lines += [(list(expressions_of(each)), each.variables) for each in theorem.hypotheses]
    return any(not free_names(tree) <= known.union(bound) for trees, bound in lines for tree in trees)


def _refute_property(
    theorem: Theorem, goal: int, claim: Property, seed: int, certify: Certify | None
) -> Refutation:
    from numeric_checks.bounds import FINDINGS, restated
    from numeric_checks.stability import refute_stability

    if claim.kind in ("locally stable", "unstable") and certify:
        return refute_stability(theorem, goal, seed, certify)
    survey = restated(theorem, claim) if claim.kind in FINDINGS else None
    refutation = _Search(survey, 0, (), seed, rationed(certify)).run() if survey else _NONE_SOUGHT
    if (found := refutation.counterexample) is None:
        return refutation
    found = replace(found, violates=goal, finding=FINDINGS[claim.kind].format(found.value))
    return Refutation(found.at_rest(theorem.model) if claim.kind == "limsup" else found, refutation.samples)


def _written(theorem: Theorem, goal: Goal) -> list[Expr]:
    """The expressions of the goal. Empty if the functional is still to be found."""
    if isinstance(goal, int):
        return list(expressions_of(theorem.claims[goal]))
    body = theorem.functional.body if theorem.functional else None
    return [] if body is None else [Rate(body) if goal == "decrease" else body]


class _Search:
    def __init__(
        self, survey: Survey, goal: Goal, open_terms: tuple[Expr, ...], seed: int, certify: Certify
    ) -> None:
        model = survey.theorem.model
        seconds = _SECONDS + _SECONDS_FOR_EACH_STATE * len(model.equations)
        self._seconds = seconds * (1.5 if model.functions else 1)
        self.survey, self.effort = survey, Effort.seeded(seed, 2 * self._seconds)
        self._goal, self._open_terms, self._certify = goal, open_terms, certify
        self._hunts: list[tuple[Hunt, list[Requirement]]] = []
        self.inexact: Counterexample | None = None  # reported only if none has a closed form
        claim = survey.theorem.claims[goal] if isinstance(goal, int) else None
        self._claim = claim if isinstance(claim, Condition) else None

    def run(self) -> Refutation:
        found = None
        with np.errstate(all="ignore"), suppress(Unsupported):
            found = self.in_floats() or self.beyond_floats() or self.inexact or self.at_length()
        return Refutation(found or self.inexact, self.effort.samples)

    def in_floats(self) -> Counterexample | None:
        attempts = _ATTEMPTS + _ATTEMPTS_FOR_EACH_FUNCTION * len(self.survey.theorem.model.functions)
        return explore(self.survey, self.effort, self.attempt, attempts=attempts)

    def beyond_floats(self) -> Counterexample | None:
        for hunt, more in self._hunts[:_EXACT_HUNTS]:
            self.effort.seconds = _SECONDS_FOR_AN_EXACT_HUNT
            with suppress(Unmet):
                if found := self._first_confirmed(hunt.sampler, hunt.beyond_floats(), more):
                    return found
        return None

    def at_length(self) -> Counterexample | None:
        """Only V' has enough terms in competition to be worth it."""
        if not self._hunts or self._goal != "decrease":
            return None
        (hunt, more), self.effort.seconds = self._hunts[0], _SECONDS_FOR_A_LONG_HUNT
        with suppress(Unmet):
            return self._first_confirmed(hunt.sampler, hunt.at_length(), more)
        return None

    def attempt(self, design: Design) -> Counterexample | None:
        family = Family(self.survey, design, self._goal)
        more = self._side_conditions(family)
        open_terms = list(self._lowered_open_terms(family))
        sampler = Sampler(family, self.effort, [goal.margin for goal in family.goals], more)
        # With functions to vary, many short hunts find more than a few long ones.
        hunt = Hunt(sampler, open_terms, brief=bool(design.shapes and self._hunts))
        if not self._hunts:
            self.effort.seconds = self._seconds  # finding a first admissible design had its own allowance
        if design.pinning == "tight" or all(
            other.sampler.family.design.pinning != "none" for other, _ in self._hunts
        ):
            self._hunts.append((hunt, more))
        return self._first_confirmed(hunt.sampler, hunt.in_floats(), more)

    def _first_confirmed(
        self, sampler: Sampler, points: Iterable[Point], more: list[Requirement]
    ) -> Counterexample | None:
        """Raises Unmet as soon as a function is to blame: other points would fail in the same way."""
        for point in points:
            try:
                if found := self._confirmed(sampler.family, point, more):
                    return found
            except Unmet as unmet:
                if unmet.functions:
                    raise
            except ArithmeticError:
                pass
            self.effort.seconds -= 3 * sampler.cost.seconds(1)
            self.effort.seconds -= _SECONDS_FOR_EXACT_QUADRATURE * sampler.cost.has_quadrature
            if self.effort.is_spent:
                break
        return None

    def _side_conditions(self, family: Family) -> list[Requirement]:
        """Each integral is finite, whatever is differentiated has a value, and no delay is negative."""
        lowering = family.lowering
        rates = [
            node.operand
            for node in walk(*_written(self.survey.theorem, self._goal))
            if isinstance(node, Rate)
        ]
        rates = [
            rate for rate in rates if not (self._claim and free_names(rate) & set(self._claim.variables))
        ]
        return finiteness(lowering, (*rates, *self.survey.integrals)) + no_future(lowering)

    def _lowered_open_terms(self, family: Family) -> Iterator[Node]:
        """Integrands, in which a variable is free, have no one value and are left out."""
        known = {TIME.name, *(parameter.name for parameter in self.survey.theorem.model.parameters)}
        for term in self._open_terms:
            with suppress(Undefined, Unsupported):
                if free_names(term) <= known:
                    yield family.lower(term)

    def _confirmed(self, family: Family, point: Point, more: list[Requirement]) -> Counterexample | None:
        instance = Instance(family, point)
        self.effort.samples += 1
        for index, goal in enumerate(family.goals):
            if instance.decide(goal) is False:
                instance.confirm(self._certify, more)
                values = values_of(instance, self._claim.variables if self._claim else ())
                value = instance.exact(-goal.margin if self._is_upper_bound(index) else goal.margin)
                found = Counterexample(self._goal, values, functions_of(instance), decimal(value))
                if not any(map(has_root, instance.exact.values.values())):
                    return found
                self.inexact = self.inexact or replace(found, is_rounded=True)
        return None

    def _is_upper_bound(self, index: int) -> bool:
        relation = self._claim.relations[index] if self._claim else None
        return self._goal == "decrease" or (isinstance(relation, Comparison) and "<" in relation.operator)
