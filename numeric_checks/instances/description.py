"""An instance in the user's own names, complete enough to be checked by hand."""

from collections.abc import Iterator

from flint import arb

from numeric_checks.arithmetic.balls import enclose
from numeric_checks.arithmetic.calculus import Substitution
from numeric_checks.arithmetic.export import readable, to_rounded_expression
from numeric_checks.arithmetic.nodes import ZERO, Node, symbol
from numeric_checks.arithmetic.normal_form import tidy
from numeric_checks.arithmetic.signs import precisions_for, sign_of
from numeric_checks.instances.confirmation import Instance
from symbolic.statement.build import subtract
from symbolic.statement.expressions import TIME, Call, Expr, State, Steady, Symbol
from symbolic.statement.trees import fresh_name


def values_of(instance: Instance, variables: tuple[str, ...] = ()) -> dict[str, Expr]:
    """Parameters, equilibrium values, present states, and the variables of a claim."""
    lowering = instance.family.lowering
    theorem = lowering.theorem
    scalars = [name for name, equation in lowering.equations.items() if equation.kind != "transport"]
    found = {parameter.name: symbol(parameter.name) for parameter in theorem.model.parameters}
    if theorem.equilibrium:
        found |= {f"{name}_star": lowering.steady(name, None, lowering.rest) for name in scalars}
    found |= {name: lowering.history(name, ZERO) for name in scalars}
    found |= {name: symbol(f"{name}:any") for name in variables}
    return {name: to_rounded_expression(tidy(instance.exact(node))) for name, node in found.items()}


def functions_of(instance: Instance) -> tuple[tuple[Expr, Expr], ...]:
    """Functions, kernels, histories and age profiles, each with its formula."""
    slots = [symbol(f":slot{index}") for index in range(_widest(instance))]
    pairs = []
    for left, names, formula in _formulas(instance, slots):
        concrete = instance.exact(formula)
        concrete = readable(concrete, slots[0]) if len(names) == 1 else concrete
        rename = Substitution(dict(zip(slots, map(symbol, names), strict=False)))
        pairs.append((left, to_rounded_expression(rename(concrete))))
    return tuple(pairs)


def decimal(constant: Node) -> str:
    """To four significant digits, or as many as can be established."""
    if sign_of(constant) == 0:
        return "0"
    best = arb.nan()
    for bits in precisions_for(constant):
        ball = enclose(constant, bits)
        best = ball if ball.is_finite() and not best.rad() < ball.rad() else best
        if best.is_finite() and best.rel_accuracy_bits() > 16:
            break
    digits = min(4, max(1, best.rel_accuracy_bits() // 4))
    mantissa, _, exponent = best.mid().str(digits, radius=False).partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    return f"{mantissa}e{exponent}" if exponent else mantissa


def summary(instance: Instance) -> str:
    """All the coordinates, for the report of an internal fault."""
    return ", ".join(f"{each.data} = {decimal(value)}" for each, value in instance.exact.values.items())


def _widest(instance: Instance) -> int:
    return max([1, *(len(shapes) for shapes in instance.family.design.shapes.values())])


def _formulas(instance: Instance, slots: list[Node]) -> Iterator[tuple[Expr, tuple[str, ...], Node]]:
    lowering = instance.family.lowering
    theorem, model = lowering.theorem, lowering.theorem.model
    for function in model.functions:
        names = function.variables
        call = Call(function.name, tuple(map(Symbol, names)), ())
        yield call, names, lowering.function(function.name, slots[: len(names)])
    taken = {*model.states, *(parameter.name for parameter in model.parameters)}
    taken |= {function.name for function in model.functions} | {each.name for each in theorem.definitions}
    lag = fresh_name("tau", taken)
    for name, equation in lowering.equations.items():
        if equation.age is not None:
            age = Symbol(equation.age)
            if theorem.equilibrium:
                yield Steady(name, age), (age.name,), lowering.steady(name, slots[0], lowering.rest)
            yield State(name, TIME, age), (age.name,), lowering.profile(name, slots[0], lowering.now)
        elif name in lowering.survey.remembered:
            yield State(name, subtract(TIME, Symbol(lag)), None), (lag,), lowering.history(name, slots[0])
