"""In a long chain, each exit rate such as mu + gamma3 is one parameter while the equations are solved."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from symbolic.statement.expressions import Expr, Sum, Symbol
from symbolic.statement.model import Model, Parameter
from symbolic.statement.trees import rebuild, walk

MAX_OPEN_RATES = 4  # so few may be multiplied out, and may then cancel


def with_named_rates(model: Model) -> tuple[Model, Callable[[Expr], Expr]]:
    """The model in the new parameters, and the way back for a result."""
    positive = {Symbol(parameter.name) for parameter in model.parameters if not parameter.may_be_zero}
    nodes = walk(*(equation.right for equation in model.equations))
    sums: list[Expr] = [node for node in nodes if isinstance(node, Sum) and positive.issuperset(node.terms)]
    names = {node: f"@rate{place}" for place, node in enumerate(sums)} if len(sums) > MAX_OPEN_RATES else {}
    forward = _replacing({node: Symbol(name) for node, name in names.items()})
    equations = tuple(replace(equation, right=forward(equation.right)) for equation in model.equations)
    parameters = (*model.parameters, *map(Parameter, names.values()))
    back = _replacing({Symbol(name): node for node, name in names.items()})
    return replace(model, parameters=parameters, equations=equations), back


def _replacing(values: dict[Expr, Expr]) -> Callable[[Expr], Expr]:
    @cache
    def replaced(node: Expr) -> Expr:
        return values.get(node) or rebuild(node, replaced)

    return replaced
