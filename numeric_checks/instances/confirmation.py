"""The rigorous step: exact numbers for a family's coordinates, and every requirement confirmed for them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from flint import fmpq

from numeric_checks.arithmetic.calculus import Substitution
from numeric_checks.arithmetic.export import to_expression
from numeric_checks.arithmetic.floats import Floats, cost_of
from numeric_checks.arithmetic.nodes import Node, Undefined, number, symbol
from numeric_checks.arithmetic.normal_form import tidy
from numeric_checks.arithmetic.signs import is_finite, same_sign_everywhere, sign_everywhere, sign_of
from numeric_checks.instances.elimination import Assignment
from numeric_checks.instances.family import Family
from numeric_checks.instances.requirements import Requirement, Unmet
from numeric_checks.results import Certify
from symbolic.statement.expressions import ZERO
from symbolic.statement.model import Model, Theorem
from symbolic.statement.relations import Comparison, Condition, Relation, SameSign

Point = Mapping[Node, fmpq]

_ALLOWED_SIGNS = {"zero": (0,), "nonnegative": (0, 1), "positive": (1,)}
_SPOT_CHECKS = 2000


class Instance:
    """The member of a family at a rational point. The equations that were solved hold by construction."""

    def __init__(self, family: Family, point: Point) -> None:
        self.family, self.point = family, point
        roots = {s for step in family.steps if not isinstance(step, Assignment) for s in step.symbols}
        self.exact = Substitution({s: number(value) for s, value in point.items() if s not in roots})
        for step in family.steps:
            if isinstance(step, Assignment):
                self.exact.define(step.symbol, self._simplified(self.exact(step.formula)))
                continue
            floats = self.in_floats()
            guess = [float(floats.value(unknown)[0]) for unknown in step.symbols]
            for unknown, root in zip(step.symbols, step.exact(self.exact, guess), strict=True):
                self.exact.define(unknown, root)

    def in_floats(self) -> Floats:
        return self.family.complete({s: np.array([float(value)]) for s, value in self.point.items()})

    @staticmethod
    def _simplified(value: Node) -> Node:
        if not is_finite(value):
            raise Undefined
        return tidy(value)

    def confirm(self, certify: Certify | None, more: Iterable[Requirement] = ()) -> None:
        """Raises Unmet unless every coordinate has its sign and every requirement holds."""
        for unknown, coordinate in self.family.coordinates.items():
            if sign_of(self.exact(unknown)) not in ((0, 1) if coordinate.may_be_zero else (1,)):
                raise Unmet
        solved = self.family.by_construction  # these hold as soon as they are defined
        pending = [
            replace(each, kind="finite") if each in solved else each for each in self.family.requirements
        ]
        for requirement in sorted((*pending, *more), key=lambda each: len(each.variables)):
            try:
                holds = self.decide(requirement) or self._holds_everywhere(requirement, certify)
            except ArithmeticError:
                holds = False
            if not holds:
                raise Unmet(requirement.functions)

    def decide(self, requirement: Requirement) -> bool | None:
        """Whether a requirement without variables holds. None if that is not decided."""
        if requirement.variables:
            return None
        if requirement.kind == "finite":
            return is_finite(self.exact(requirement.margin)) or None
        if requirement.kind == "same sign":
            left, right = (sign_of(self.exact(side)) for side in requirement.pair)
            return None if left is None or right is None else left == right
        sign = sign_of(self.exact(requirement.margin))
        return None if sign is None else sign in _ALLOWED_SIGNS[requirement.kind]

    def _holds_everywhere(self, requirement: Requirement, certify: Certify | None) -> bool:
        if not requirement.variables:
            return False
        if requirement.kind == "same sign":
            if same_sign_everywhere(*map(self.exact, requirement.pair)):
                return True
        elif sign := sign_everywhere(self.exact(requirement.margin)):
            allowed = sign.direction in _ALLOWED_SIGNS[requirement.kind]
            return allowed and (sign.strict or requirement.kind != "positive")
        if certify is None or self._is_seen_to_fail(requirement):
            return False
        return certify(self._as_theorem(requirement))

    def _is_seen_to_fail(self, requirement: Requirement) -> bool:
        """Many more points than the sampler tried, some close together, can spare a proof search."""
        margin, random = self.exact(requirement.margin), np.random.default_rng(0)
        count = cost_of([margin]).batch(_SPOT_CHECKS)
        centre, spread = 4 * random.normal(size=count), random.choice((0.1, 1, 5), count)
        points = {x: np.exp(centre + spread * random.normal(size=count)) for x in requirement.variables}
        return bool(np.any(Floats(points).relative(margin) < -1e-7))

    def _as_theorem(self, requirement: Requirement) -> Theorem:
        names = {x: symbol(f"x{index}") for index, x in enumerate(requirement.variables, start=1)}
        rename = Substitution(names)
        relation: Relation
        if requirement.kind == "same sign":
            relation = SameSign(*(to_expression(rename(self.exact(side))) for side in requirement.pair))
        else:
            margin, kind = to_expression(rename(self.exact(requirement.margin))), requirement.kind
            relation = Comparison(
                margin, "=" if kind == "zero" else ">" if kind == "positive" else ">=", ZERO
            )
        claim = Condition(None, tuple(name.data for name in names.values()), (relation,))
        return Theorem("a hypothesis, for concrete functions", Model((), ()), claims=(claim,))
