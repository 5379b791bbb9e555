"""Everything that an instance of a theorem must satisfy, as formulas."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from numeric_checks.arithmetic.calculus import affine_parts, derivative, substitute
from numeric_checks.arithmetic.nodes import ZERO, Node, Undefined, factors_of, mask, multiply, symbol
from numeric_checks.instances.lowering import Lowering
from numeric_checks.instances.scopes import Scope, Unsupported
from numeric_checks.instances.stand_ins import has_no_inflow
from numeric_checks.results import Goal
from symbolic.statement.expressions import TIME, Expr, Rate
from symbolic.statement.model import Equation
from symbolic.statement.relations import Between, Comparison, Condition, Relation, SameSign, expressions_of
from symbolic.statement.trees import states_in

Kind = Literal["zero", "nonnegative", "positive", "same sign", "finite"]


@dataclass(frozen=True, eq=False)
class Requirement:
    """`margin` is of this kind for all positive `variables`. For "same sign" it is the product of `pair`."""

    kind: Kind
    margin: Node
    variables: tuple[Node, ...] = ()
    pair: tuple[Node, ...] = ()
    functions: frozenset[str] = frozenset()  # those whose shapes are to blame if it fails


class Unmet(Exception):
    """A requirement failed, or could not be confirmed. Other shapes for these functions may help."""

    def __init__(self, functions: frozenset[str] = frozenset()) -> None:
        super().__init__(functions)
        self.functions = functions


def requirement_of(relation: Relation, lower: Callable[[Expr], Node]) -> Requirement:
    if isinstance(relation, Between):
        value = lower(relation.value)
        return Requirement(
            "nonnegative", (value - lower(relation.first_end)) * (lower(relation.second_end) - value)
        )
    left, right = lower(relation.left), lower(relation.right)
    if isinstance(relation, SameSign):
        return Requirement("same sign", left * right, pair=(left, right))
    if relation.operator == "=":
        return Requirement("zero", left - right)
    margin = right - left if "<" in relation.operator else left - right
    return Requirement("nonnegative" if "=" in relation.operator else "positive", margin)


def requirements_of(lowering: Lowering) -> list[Requirement]:
    theorem = lowering.theorem
    found: list[Requirement] = []

    def collect(group: Iterator[Requirement], *expressions: Expr) -> None:
        functions = lowering.survey.functions_in(*expressions)
        try:
            found.extend(replace(each, functions=functions) if functions else each for each in group)
        except Undefined:
            raise Unmet(functions) from None

    for hypothesis in theorem.hypotheses:
        collect(_of_hypothesis(lowering, hypothesis), *expressions_of(hypothesis))
    if boundary := lowering.survey.boundary:
        collect(_of_boundary(lowering, boundary), boundary.left, boundary.right)
    for equation in theorem.model.equations:
        sides = (equation.right, equation.boundary or equation.right)
        if theorem.equilibrium:
            collect(_of_equilibrium(lowering, equation), *sides)
        collect(_of_state(lowering, equation), *sides)
    for total, value in list(lowering.totals.items()):
        collect(_of_total(lowering, total, value), total)
    return found


def crossings(requirement: Requirement) -> Iterator[Requirement]:
    """If (x - c)*h(x) keeps its sign for all x, then h(c) = 0. No sample would meet that by chance."""
    if len(requirement.variables) != 1 or requirement.kind not in ("same sign", "nonnegative"):
        return
    (x,), factors = requirement.variables, factors_of(requirement.margin)
    for index, factor in enumerate(factors):
        if factor.uses & ~factor.curved & x.uses:
            slope, start = affine_parts(factor, x)
            if slope.sign * start.sign < 0:
                others = multiply((*factors[:index], *factors[index + 1 :]))
                yield Requirement(
                    "zero", substitute(others, x, -start / slope), functions=requirement.functions
                )
                return


def requirements_of_goal(lowering: Lowering, goal: Goal) -> list[Requirement]:
    """A counterexample violates one of these. The variables of a claim become coordinates."""
    theorem, now = lowering.theorem, lowering.now
    if isinstance(goal, int):
        claim = theorem.claims[goal]
        assert isinstance(claim, Condition)
        scope = now.naming({name: lowering.coordinate(f"{name}:any", "variable") for name in claim.variables})
        return [
            requirement_of(relation, partial(lowering.lower, scope=scope)) for relation in claim.relations
        ]
    assert theorem.functional and theorem.functional.body
    body = theorem.functional.body
    if goal == "decrease":
        return [Requirement("nonnegative", -lowering.lower(Rate(body), now))]
    return [Requirement("nonnegative", lowering.lower(body, now) - lowering.lower(body, lowering.rest))]


def finiteness(lowering: Lowering, expressions: Iterable[Expr]) -> list[Requirement]:
    found = []
    for expression in expressions:
        functions = lowering.survey.functions_in(expression)
        try:
            found.append(Requirement("finite", lowering.lower(expression, lowering.now), functions=functions))
        except Undefined:
            raise Unmet(functions) from None
        except Unsupported:
            continue  # then no goal that holds it can be evaluated either
    return found


def no_future(lowering: Lowering) -> list[Requirement]:
    """A history says nothing of later times."""
    doubtful = [lag for lag in dict.fromkeys(lowering.lags) if lag.sign <= 0 and not lag.is_zero]
    if mask(doubtful) & ~mask(lowering.coordinates):
        raise Unsupported("a delay may be negative")
    return [Requirement("nonnegative", lag) for lag in doubtful]


def _of_hypothesis(
    lowering: Lowering, hypothesis: Condition, *, at_rest: bool = True
) -> Iterator[Requirement]:
    names = {name: symbol(f"{name}:all") for name in hypothesis.variables}

    def instances(scope: Scope, *more: Node) -> Iterator[Requirement]:
        for relation in hypothesis.relations:
            requirement = requirement_of(relation, partial(lowering.lower, scope=scope))
            uses = mask((requirement.margin, *requirement.pair))
            yield replace(requirement, variables=tuple(x for x in (*names.values(), *more) if x.uses & uses))

    yield from instances(lowering.now.naming(names))
    states = states_in(*expressions_of(hypothesis))
    if states & lowering.survey.remembered:
        lag = symbol(":lag")
        noted = len(lowering.lags)
        yield from instances(lowering.now.naming({**names, TIME.name: -lag}), lag)
        del lowering.lags[noted:]  # they are those of the present, plus a positive lag
    if states and lowering.theorem.equilibrium and at_rest:
        for requirement in instances(lowering.rest.naming(names)):
            yield requirement if requirement.kind == "zero" else replace(requirement, kind="nonnegative")


def _of_boundary(lowering: Lowering, boundary: Comparison) -> Iterator[Requirement]:
    present, *past = _of_hypothesis(lowering, Condition(None, (), (boundary,)), at_rest=False)
    yield replace(present, kind="zero")
    yield from past


def _of_equilibrium(lowering: Lowering, equation: Equation) -> Iterator[Requirement]:
    name, rest = equation.state, lowering.rest
    if equation.boundary is None:
        value, right = lowering.steady(name, None, rest), lowering.lower(equation.right, rest)
        yield Requirement("zero", right if equation.kind == "ode" else right - value)
        if name in lowering.fixed:
            yield Requirement("nonnegative", value)
        return
    yield Requirement("zero", lowering.lower(equation.boundary, rest) - lowering.steady(name, ZERO, rest))
    age = symbol(":age")
    profile = lowering.steady(name, age, rest)
    if name in lowering.fixed or name in lowering.guessed:
        right = lowering.lower(equation.right, rest.naming({str(equation.age): age}))
        yield Requirement("zero", right - derivative(profile, age), (age,))
    if name not in lowering.fixed and (profile.sign <= 0 or has_no_inflow(equation)):
        yield Requirement("positive", profile, (age,))


def _of_total(lowering: Lowering, total: Expr, value: Node) -> Iterator[Requirement]:
    yield Requirement("zero", lowering.lower(total, lowering.rest) - value)


def _of_state(lowering: Lowering, equation: Equation) -> Iterator[Requirement]:
    name, now = equation.state, lowering.now
    if equation.boundary is not None:
        yield Requirement("zero", lowering.lower(equation.boundary, now) - lowering.profile(name, ZERO, now))
        return
    value = lowering.history(name, ZERO)
    if equation.kind == "renewal":
        yield Requirement("zero", lowering.lower(equation.right, now) - value)
    if name in lowering.fixed:
        yield Requirement("positive", value)
