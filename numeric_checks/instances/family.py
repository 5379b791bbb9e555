"""The instances of a theorem under one design: free numbers, from which all the others follow."""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace
from random import Random

import numpy as np
from flint import fmpq

from numeric_checks.arithmetic.calculus import Substitution
from numeric_checks.arithmetic.floats import Array, Floats
from numeric_checks.arithmetic.nodes import Node, Undefined, mask, number
from numeric_checks.instances.designs import Design
from numeric_checks.instances.elimination import Assignment, Elimination, Pending
from numeric_checks.instances.lowering import Lowering
from numeric_checks.instances.requirements import (
    Requirement,
    Unmet,
    crossings,
    requirements_of,
    requirements_of_goal,
)
from numeric_checks.instances.roots import RootSystem
from numeric_checks.instances.survey import Survey
from numeric_checks.results import Goal
from symbolic.statement.expressions import Expr

_PROBES = 6
_FRAMES_FOR_A_LINK = 12


class Family:
    """Constants are solved for first, and the state after them, so that the state can vary on its own."""

    def __init__(self, survey: Survey, design: Design, goal: Goal | None = None) -> None:
        self.survey, self.design = survey, design
        self.lowering = Lowering(survey, design)
        self.coordinates = self.lowering.coordinates
        self.steps: list[Assignment | RootSystem] = []
        self.by_construction: set[Requirement] = set()
        try:
            self.requirements = requirements_of(self.lowering)
            self.goals = [] if goal is None else requirements_of_goal(self.lowering, goal)
            self._declare_functions()
            self._solve_all()
        except Undefined:
            raise Unmet(frozenset(design.shapes)) from None

    def lower(self, expression: Expr) -> Node:
        return self.lowering.lower(expression, self.lowering.now)

    @property
    def drawn(self) -> list[Node]:
        """The coordinates that a sample sets. For a root it sets where the iteration starts."""
        assigned = {step.symbol for step in self.steps if isinstance(step, Assignment)}
        return [symbol for symbol in self.coordinates if symbol not in assigned]

    def complete(self, drawn: Mapping[Node, Array]) -> Floats:
        known = dict(drawn)
        floats = Floats(known)
        for step in self.steps:
            if isinstance(step, Assignment):
                known[step.symbol] = floats.value(step.formula)
                floats.define(step.symbol, known[step.symbol])
            else:
                known.update(zip(step.symbols, step.approximate(known), strict=True))
                floats = Floats(known)
        return floats

    def _declare_functions(self) -> None:
        """Those that only a goal mentions need their coefficients too."""
        for function in self.survey.theorem.model.functions:
            self.lowering.function(function.name, [number(1)] * len(function.variables))

    def _solve_all(self) -> None:
        # Substituting along a chain of equations nests formulas deeper than any that was written.
        sys.setrecursionlimit(
            max(sys.getrecursionlimit(), 1000 + _FRAMES_FOR_A_LINK * len(self.requirements))
        )
        random = Random(self.design.shuffle) if self.design.shuffle else None
        equations = [each for each in self.requirements if each.kind == "zero"]
        equations += [crossing for each in self.requirements for crossing in crossings(each)]
        pending = [Pending(residual, each) for each in equations for residual in _residuals(each)]
        pins = [Pending(each.margin, each) for each in self._pins(random or Random(0))]
        if self.design.pinning != "none" and not pins:
            raise Unmet(frozenset(self.design.shapes))
        pending += pins
        state = mask(s for s, each in self.coordinates.items() if each.role in ("ratio", "level", "variable"))
        of_state = [each for each in pending if each.residual.uses & state]
        self._solve([each for each in pending if not each.residual.uses & state], ~state, random)
        self._solve(of_state, state, random)
        self.by_construction -= {each for each in equations if each.variables}
        # An inequality that was made tight holds too, which no interval around a root could show.
        tight = {pin.origin.margin for pin in pins if pin.origin in self.by_construction}
        weak = (each for each in self.requirements if each.kind == "nonnegative" and not each.variables)
        self.by_construction |= {each for each in weak if each.margin in tight}

    def _pins(self, random: Random) -> Iterator[Requirement]:
        kinds = ("nonnegative",) if self.design.pinning == "tight" else ("nonnegative", "positive")
        open_ones = [
            r for r in self.requirements if r.kind in kinds and not r.variables and not r.margin.sign
        ]
        if self.design.pinning == "tight":
            open_ones += [goal for goal in self.goals if goal.kind == "positive"]
        open_ones = [each for each in open_ones if each.margin.uses]
        random.shuffle(open_ones)
        if self.design.pinning == "tight":
            for each in open_ones[: random.choice((1, 1, 2, len(open_ones)))]:
                yield replace(each, kind="zero")
        elif self.design.pinning == "slack":
            for index, each in enumerate(open_ones[: random.choice((1, len(open_ones)))]):
                yield replace(each, margin=each.margin - self.lowering.coordinate(f":slack{index}", "slack"))
        elif self.design.pinning == "midway":
            while open_ones:
                first = open_ones.pop()
                if second := next((r for r in open_ones if r.margin.uses == first.margin.uses), None):
                    open_ones.remove(second)
                    yield replace(first, margin=first.margin - second.margin)

    def _solve(self, pending: list[Pending], allowed: int, random: Random | None) -> None:
        if not pending:
            return
        probe = self._probe()

        def vanishes(node: Node) -> bool:
            if node.sign or node.op == "number":
                return node.is_zero
            relative = np.abs(probe.relative(node))
            return bool((relative < 1e-11).any() and not (relative > 1e-7).any())

        candidates = {s: c for s, c in self.coordinates.items() if s.uses & allowed and c.role != "slack"}
        elimination = Elimination(candidates, vanishes, random)
        if left := elimination.run(pending):
            taken = {assignment.symbol for assignment in elimination.assignments}
            self.steps.append(_root_system(left, [s for s in candidates if s not in taken], random))
        self.steps += elimination.assignments
        self.by_construction |= elimination.solved | {equation.origin for equation in left}

    def _probe(self) -> Floats:
        random = Random(0)
        return self.complete(
            {symbol: np.array([random.uniform(0.4, 1.9) for _ in range(_PROBES)]) for symbol in self.drawn}
        )


def _residuals(equation: Requirement) -> Iterator[Node]:
    """An identity in variables is imposed at a few points, and confirmed for all of them later."""
    for start in range(3 if equation.variables else 1):
        points = {x: number(fmpq(start + 1, index + 1)) for index, x in enumerate(equation.variables)}
        yield Substitution(points)(equation.margin)


def _root_system(equations: list[Pending], candidates: list[Node], random: Random | None) -> RootSystem:
    candidates = candidates[::-1]  # equilibrium values before parameters
    if random:
        random.shuffle(candidates)
    chosen: dict[Node, Node] = {}

    def match(residual: Node, tried: set[Node]) -> bool:
        """Give the equation a symbol of its own, moving others aside along an augmenting path."""
        for symbol in candidates:
            if symbol.uses & residual.uses and symbol not in tried:
                tried.add(symbol)
                if symbol not in chosen or match(chosen[symbol], tried):
                    chosen[symbol] = residual
                    return True
        return False

    for equation in equations:
        if equation.residual.sign or not match(equation.residual, set()):
            raise Unmet(equation.origin.functions)
    return RootSystem(tuple(chosen), tuple(chosen.values()))
