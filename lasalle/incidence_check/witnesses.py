"""Sampling, and the confirmed failures that it finds."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice

from flint import arb, fmpq

from lasalle.incidence_check.generalising import generalised
from lasalle.incidence_check.hypotheses import ABOUT_SLOPE, HYPOTHESES, RELAXED, evidence, violations
from lasalle.incidence_check.oracle import Oracle, Split
from lasalle.incidence_check.problem import COORDINATES, S0, I, Problem, S
from lasalle.incidence_check.regularity import is_steep
from lasalle.incidence_check.results import Answer
from numeric_checks.incidence.callables import BlackBox
from numeric_checks.incidence.evaluation import Point, Values
from numeric_checks.incidence.jets import UNIT, Real, Undefined, Unknown, exact
from numeric_checks.incidence.points import Points
from numeric_checks.incidence.violations import Sampler, Tally
from symbolic.statement.build import subtract
from symbolic.statement.expressions import ZERO, Expr, Number, Power, Symbol
from symbolic.statement.relations import Comparison
from symbolic.statement.trees import free_names, substitute, walk

PLAIN_TRIES = 40
_STEEP_TRIES = 6


def points_of(problem: Problem, seed: int) -> Points:
    names = [*dict.fromkeys((*COORDINATES, *problem.parameters))]
    constants = [
        exact(node.value) for node in walk(problem.formula) if isinstance(node, Number) and node.value
    ]
    return Points(names, problem.assumptions, constants, seed)


def some_values(problem: Problem, seed: int) -> Values | None:
    """A point that meets the assumptions."""
    points = points_of(problem, seed)
    return next(chain(points.plain(PLAIN_TRIES), points.wide(4 * PLAIN_TRIES)), None)


def fractions(values: Values, names: Iterable[str]) -> dict[str, Fraction]:
    return {name: Fraction(int(values[name].p), int(values[name].q)) for name in names}


def _numbers(values: Values, names: Iterable[str]) -> dict[str, Expr]:
    return {name: Number(value) for name, value in fractions(values, names).items()}


class Hunt:
    """`slope` is f_2(S, 0), as a formula or as a derivative to be taken at each point."""

    def __init__(self, problem: Problem, slope: Expr, seed: int) -> None:
        self.problem = problem
        self.slope = slope
        self.seed = seed
        self.points = points_of(problem, seed)
        self.box = BlackBox(problem.function) if problem.function else None
        self._violations = violations(problem, slope)
        self._sampler = Sampler(problem.assumptions, self.box, self._is_equality)
        self._steep: dict[Symbol, Values | None] = {}

    def sample(self, names: Iterable[str], points: Iterable[Values]) -> None:
        self._sampler.run({name: self._violations[name] for name in names}, points)

    def tally(self, name: str) -> Tally:
        return self._sampler.tallies.get(name, Tally())

    def _is_equality(self, comparison: Comparison, values: Values) -> bool:
        numbers = _numbers(values, values)
        gap = generalised(Problem(substitute(subtract(comparison.left, comparison.right), numbers))).problem
        return self.box is None and Oracle(gap).is_zero(gap.formula)

    def violated(self, name: str) -> Answer | None:
        """A failure at which every quantity of the hypothesis has a value."""
        if "violated" not in (found := self.tally(name).found):
            return None
        violation, values = found["violated"]
        values = values | dict.fromkeys(violation.zeros, fmpq(0))
        point = Point(values, self.box)
        shown = evidence(name, self.problem, self.slope).items()
        return self._failure(
            name, values, ", ".join(f"{text} = {_decimal(point.value(x))}" for text, x in shown)
        )

    def undefined(self, name: str) -> Answer | None:
        """A failure at which some quantity of the hypothesis has none."""
        found = self.tally(name).found.get("undefined")
        # f_2(S, 0) may exist as a limit, though the formula has no value at I = 0.
        if found and (name not in ABOUT_SLOPE or self._has_no_value(name, found[1])):
            violation, values = found
            what = "f" if name in ("H1", RELAXED) else "a quantity in the hypothesis"
            return self._failure(
                name, values | dict.fromkeys(violation.zeros, fmpq(0)), f"{what} is not defined"
            )
        for variable in (I, S) if name == "H1" else (I,) if name in (RELAXED, *ABOUT_SLOPE) else ():
            if self.box is None and (steep := self._steep_point(variable)):
                if name in ("H1", RELAXED):
                    reason = f"the derivative in {variable.name} is infinite"
                    return self._failure(name, steep | {variable.name: fmpq(0)}, reason)
                return self._failure(name, steep, "f_2(S, 0) is infinite, so the hypothesis has no meaning")
        return None

    def _has_no_value(self, name: str, values: Values) -> bool:
        """Whether f itself is undefined at one of the positive points of which the hypothesis speaks."""
        point = Point(values, self.box)
        try:
            for susceptible in (S, S0) if S0 in HYPOTHESES[name].coordinates else (S,):
                point.value(self.problem.f(susceptible, I))
        except ArithmeticError as error:
            return isinstance(error, Undefined)
        return False

    def _failure(self, name: str, values: Values, reason: str) -> Answer:
        names = [*(symbol.name for symbol in HYPOTHESES[name].coordinates), *self.problem.parameters]
        return Answer(name, "fails", fractions(values, names), reason, self.tally(name).samples)

    def _steep_point(self, variable: Symbol) -> Values | None:
        if variable not in self._steep:
            suspects = sorted(islice(self._without_slope(variable), _STEEP_TRIES), key=_length)
            self._steep[variable] = next((each for each in suspects if self._is_steep(variable, each)), None)
        return self._steep[variable]

    def _without_slope(self, variable: Symbol) -> Iterator[Values]:
        """Parameters for which the jets find no derivative on the axis."""
        slope = substitute(self.problem.partial(variable), {variable.name: ZERO})
        points, seen = points_of(self.problem, self.seed), set()
        exponents = [node.exponent for node in walk(slope) if isinstance(node, Power)]
        deciding = sorted({*self.problem.parameters}.union(*map(free_names, exponents)))
        for values in chain(points.plain(PLAIN_TRIES), points.wide(2 * PLAIN_TRIES)):
            values |= {name: UNIT for name in COORDINATES if name not in deciding}
            if (key := tuple(values[name] for name in deciding)) not in seen:
                seen.add(key)
                try:
                    Point(values).value(slope)
                except Unknown:
                    yield values
                except ArithmeticError:
                    continue

    def _is_steep(self, variable: Symbol, values: Values) -> bool:
        numbers = _numbers(values, (name for name in values if name != variable.name))
        concrete = replace(self.problem, formula=substitute(self.problem.formula, numbers), assumptions=())
        try:
            return is_steep(Oracle(concrete), variable)
        except Split:
            return False


def _length(values: Values) -> int:
    return sum(value.height_bits() for value in values.values())


def _decimal(value: Real) -> str:
    """Exactly if that is short."""
    if isinstance(value, fmpq) and len(text := str(value)) <= 12:
        return text
    mantissa, mark, exponent = str(arb(value).mid().str(9, radius=False)).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + mark + exponent
