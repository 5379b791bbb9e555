"""Concrete functions that seem to meet the hypotheses. A goal that fails for one is not worth an attempt.

A plain `Sample` lets each value of an unspecified function vary on its own, so it can rule out algebra
but not calculus. Here one formula gives all values and derivatives. A mistake can only lose a proof.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from symbolic.algebra.atoms import Atom
from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import Sign
from symbolic.certificate.reasons import Hypothesis
from symbolic.search.sampling import SPREAD, Free, Sample, satisfying, saturating
from symbolic.search.workspace import Fact, Workspace, fact_of
from symbolic.statement.expressions import Symbol
from symbolic.statement.relations import Comparison

SPECIMENS = 5
TRIALS = 160
POINTS_FOR_HYPOTHESES = 24
POINTS_FOR_GOALS = 6
WIDE = 2.5  # the spread of states and variables
TOLERANCE = 1e-9
CLEARLY = 1e-6
CLIMB = 60

Form = Callable[[float, float, int], float]  # of the argument, a constant, and the order of the derivative
Forms = Mapping[tuple[str, int], Form]  # a function is a constant times one form in each argument


def _falling(x: float, c: float, order: int) -> float:
    return math.factorial(order) * (-c) ** order / (1 + c * x) ** (order + 1)


def _convex(x: float, c: float, order: int) -> float:
    return (x + c * x * x, 1 + 2 * c * x, 2 * c, 0.0)[min(order, 3)]


def _raised(x: float, c: float, order: int) -> float:
    return saturating(x, c, order) + (order == 0)


def _constant(x: float, c: float, order: int) -> float:
    return float(order == 0)


_FORMS: tuple[Form, ...] = (saturating, saturating, _falling, _convex, _raised)


class Specimen(Sample):
    def __init__(self, workspace: Workspace, forms: Forms, free: Free | None = None) -> None:
        super().__init__(workspace.algebra, workspace.generator, SPREAD, free)
        self.workspace = workspace
        self.forms = forms

    def moved(self, free: Free) -> Specimen:
        return Specimen(self.workspace, self.forms, free)

    def points(self, count: int) -> Iterator[Specimen]:
        """The same functions and constants, at other values of the states and variables."""
        moving = self.algebra.moving
        for _ in range(count):
            yield self.moved({key: value for key, value in self.free.items() if key not in moving})

    def _computed(self, index: int) -> float:
        atom = self.algebra.atoms[index]
        if atom.kind == "call":
            return self._call(atom)
        if atom.kind in ("state", "variable") and index not in self.free:
            self.free[index] = math.exp(self.generator.uniform(-WIDE, WIDE))
        return super()._computed(index)

    def _call(self, call: Atom) -> float:
        value = self._shape(call.name, 0)
        for place, argument in enumerate(call.parts, 1):
            form = self.forms[call.name, place]
            value *= form(abs(self.value(argument)), self._shape(call.name, place), call.marks.count(place))
        return value

    def fitted(self) -> Specimen:
        """Each function scaled to one of its values that an equation has fixed."""
        free: Free = {}
        for index, value in _solved_calls(self.algebra).items():
            name = self.algebra.atoms[index].name
            free[name, 0] = self._shape(name, 0) * abs(self.value(value) / self.atom(index))
        return self.moved({**self.free, **free})


def is_contradicted(workspace: Workspace, poly: Poly, given: Sequence[Poly]) -> bool:
    """Whether a goal about unspecified functions is negative where the hypotheses and `given` hold."""
    algebra, kernels = workspace.algebra, workspace.scope.setting.kernels
    nested = algebra.nested(poly)
    atoms = [algebra.atoms[index] for index in nested & algebra.moving or nested]
    has_function = any(atom.kind == "call" and atom.name not in kernels for atom in atoms)
    if not has_function or any(atom.kind == "integral" for atom in atoms):
        return False
    for specimen in _specimens(workspace):
        for point in specimen.points(POINTS_FOR_GOALS):
            try:
                if point.margin(poly) < -CLEARLY and _meets(point, given) and not point.is_clipped:
                    return True
            except (ArithmeticError, ValueError):
                continue
    return False


def _specimens(workspace: Workspace) -> list[Specimen]:
    if workspace.specimens is None:
        workspace.specimens = []  # reading the hypotheses may start a search of its own
        general = _general_hypotheses(workspace)
        found = [] if general is None else _drawn(workspace, general)
        workspace.specimens = list(found)
    return [sample for sample in workspace.specimens if isinstance(sample, Specimen)]


def _general_hypotheses(workspace: Workspace) -> list[Fact] | None:
    """What each `forall` makes nonnegative; None if one of them cannot be tested."""
    facts = []
    for index, condition in enumerate(workspace.theorem.hypotheses):
        names = workspace.free_variables(condition)
        for part, relation in enumerate(condition.relations if names else ()):
            reason = Hypothesis(index, part, tuple(map(Symbol, names)))
            if (fact := fact_of(reason, workspace.judge.for_all(*names))) is None:
                return None
            is_equality = isinstance(relation, Comparison) and relation.operator == "="
            facts += [fact, replace(fact, value=-fact.value)] if is_equality else [fact]
    return facts


def _drawn(workspace: Workspace, general: list[Fact]) -> Iterator[Specimen]:
    algebra, wanted = workspace.algebra, SPECIMENS
    constant = [fact.value for fact in workspace.facts if algebra.moving.isdisjoint(fact.value.atoms)]
    gaps = [Poly.atom(index) - value for index, value in _solved_calls(algebra).items()]
    for trial in range(TRIALS):
        # A function that ignores an argument contradicts the fewest goals, so it comes last.
        forms = _FORMS if trial < TRIALS // 2 else (*_FORMS, _constant, _constant)
        try:
            start = Specimen(workspace, _random_forms(workspace, forms)).fitted()
            if not _meets_everywhere(start, general, 2):
                continue
            specimen = satisfying(start, constant, CLIMB)
            if (
                isinstance(specimen, Specimen)
                and all(abs(specimen.margin(gap)) < TOLERANCE for gap in gaps)
                and _meets_everywhere(specimen, general, POINTS_FOR_HYPOTHESES)
            ):
                yield specimen
                wanted -= 1
        except (ArithmeticError, ValueError):
            continue
        if not wanted:
            return


def _random_forms(workspace: Workspace, forms: Sequence[Form]) -> Forms:
    """Where a hypothesis has a function vanish, as in f(x, 0) = 0, the form must too."""
    zeros = {
        (atom.name, place)
        for atom, pattern, sign in workspace.algebra.patterns
        for place, argument in enumerate(pattern, 1)
        if sign is Sign.ZERO and argument is not None
    }
    zeros |= {
        (workspace.algebra.atoms[index].name, place)
        for index, value in workspace.algebra.solved.items()
        for place, argument in enumerate(workspace.algebra.atoms[index].parts, 1)
        if not value and not argument
    }
    places = [
        (name, place + 1) for name, arity in workspace.scope.setting.arities.items() for place in range(arity)
    ]
    choose = workspace.generator.choice
    return {key: choose((saturating, _convex) if key in zeros else forms) for key in places}


def _solved_calls(algebra: Algebra) -> dict[int, Poly]:
    return {i: value for i, value in algebra.solved.items() if algebra.atoms[i].kind == "call" and value}


def _meets_everywhere(specimen: Specimen, facts: list[Fact], points: int) -> bool:
    for fact in facts:
        specimen.value(fact.value)  # draws its constants once, for all the points
    return all(
        point.margin(fact.value) > (0 if fact.is_strict else -TOLERANCE)
        for point in specimen.points(points)
        for fact in facts
    )


def _meets(sample: Sample, polys: Sequence[Poly]) -> bool:
    return all(sample.margin(poly) >= -TOLERANCE for poly in polys)
