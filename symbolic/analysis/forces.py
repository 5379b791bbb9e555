"""Making each transport equation local in age, so that it can be solved along a cohort."""

from dataclasses import replace

from symbolic.statement.expressions import TIME, Expr, Integral, State
from symbolic.statement.model import Equation, Model
from symbolic.statement.trees import free_names, fresh_name, rebuild, unnamed, walk


def with_forces(model: Model) -> tuple[Model, dict[str, Expr]]:
    """The same model, in which each integral over all ages in a transport equation is a state of its own,
    such as the force of infection in a population structured by age. Also gives those integrals."""
    taken = declared_names(model)
    names: dict[Expr, str] = {}

    def local(node: Expr, bound: set[str]) -> Expr:
        node = unnamed(node)
        if not isinstance(node, Integral):
            return rebuild(node, lambda child: local(child, bound))
        if bound & free_names(node) or not any(isinstance(x, State) and x.age for x in walk(node)):
            return node
        return State(names.setdefault(node, fresh_name("force", taken | set(names.values()))), TIME, None)

    equations = [
        replace(own, right=local(own.right, {own.age})) if own.age else own for own in model.equations
    ]
    if not names:
        return model, {}
    forces = {name: integral for integral, name in names.items()}
    equations += [Equation(name, "renewal", integral) for name, integral in forces.items()]
    infected = model.infected
    infected += tuple(name for name, integral in forces.items() if _states(integral) <= set(infected))
    return replace(model, equations=tuple(equations), infected=infected), forces


def declared_names(model: Model) -> set[str]:
    groups = (model.parameters, model.functions, model.definitions)
    return {*model.states, *(each.name for group in groups for each in group)}


def _states(tree: Expr) -> set[str]:
    return {node.name for node in walk(tree) if isinstance(node, State)}
