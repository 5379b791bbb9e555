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
from symbolic.statement.relations import Comparison, Condition, expressions_of
from symbolic.statement.trees import free_names, walk

_SECONDS = 0.9
_SECONDS_FOR_EACH_STATE = 0.05
_ATTEMPTS = 16
_ATTEMPTS_FOR_EACH_FUNCTION = 60
_EXACT_HUNTS = 3
_SECONDS_FOR_AN_EXACT_HUNT = 0.3
_SECONDS_FOR_EXACT_QUADRATURE = 0.04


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
    written = _written(theorem, goal)
    assumed = [side for hypothesis in theorem.hypotheses for side in expressions_of(hypothesis)]
    if not written or any(
        name in free_names(each) for name in theorem.unknowns for each in written + assumed
    ):
        return Refutation(None, 0)
    search = _Search(Survey(theorem), goal, tuple(open_terms), seed, rationed(certify))
    found = None
    with np.errstate(all="ignore"), suppress(Unsupported):
        found = search.in_floats() or search.beyond_floats()
    return Refutation(found or search.inexact, search.effort.samples)


def _written(theorem: Theorem, goal: Goal) -> list[Expr]:
    """The expressions of the goal. Empty if it is not a relation that numbers could violate."""
    if isinstance(goal, int):
        claim = theorem.claims[goal]
        return list(expressions_of(claim)) if isinstance(claim, Condition) else []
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
