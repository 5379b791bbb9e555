"""Which values are missing, and which ones go against their declarations."""

from collections.abc import Iterable, Iterator

import numpy as np

from lasalle.simulation.values import Values, names_in, spelling
from numeric_checks.simulation.evaluation import Setting
from numeric_checks.simulation.history import AGE
from symbolic.statement.errors import InputError, Location
from symbolic.statement.expressions import Call, Expr, Integral
from symbolic.statement.model import Model, Theorem
from symbolic.statement.trees import free_names, walk


def expressions_of(theorem: Theorem) -> list[Expr]:
    """What a run evaluates: the equations, the fixed coordinates and the functional."""
    sides = [side for e in theorem.model.equations for side in (e.right, e.boundary)]
    fixed = [value for _, value in theorem.equilibrium.fixed] if theorem.equilibrium else []
    return [tree for tree in (*sides, *fixed, theorem.functional and theorem.functional.body) if tree]


def missing_values(roots: Iterable[Expr], given: Values, model: Model) -> list[str]:
    """As they are written after --set, in the order of the declarations."""
    needed = names_in([*roots, *given.past.values(), *given.present.values()], model)
    needed = needed.union(*given.wanted.values()) - given.wanted.keys()
    parameters = [parameter.name for parameter in model.parameters if parameter.name in needed]
    return parameters + [spelling(f.name, f.variables) for f in model.functions if f.name in needed]


def require_values(theorem: Theorem, given: Values, where: Location) -> None:
    if missing := missing_values(expressions_of(theorem), given, theorem.model):
        options = " ".join(f'"{name}=..."' if "(" in name else f"{name}=..." for name in missing)
        raise InputError(where, f"no value for {', '.join(missing)}", f"Add: --set {options}")


def sign_warnings(model: Model, setting: Setting) -> Iterator[str]:
    for parameter in model.parameters:
        value = setting.parameters.get(parameter.name, 1.0)
        if value < 0 or (value == 0 and not parameter.may_be_zero):
            sign = "nonnegative" if parameter.may_be_zero else "positive"
            yield f"{parameter.name} is declared {sign}, but is {value:g}"
    for function in model.functions:
        if function.name in setting.functions and _is_negative_somewhere(function.name, model, setting):
            yield f"{spelling(function.name, function.variables)} takes negative values"


def _is_negative_somewhere(name: str, model: Model, setting: Setting) -> bool:
    """On the diagonal of its arguments, and only as far as the model's integrals of it reach."""
    integrals = (n for n in walk(*expressions_of(Theorem("", model))) if isinstance(n, Integral))
    ends = [n.high for n in integrals if name in names_in([n.body], model)]
    reach = [setting.constants.value(end) for end in ends if free_names(end) <= set(setting.parameters)]
    points = min(1e3, setting.max_age, max(reach, default=np.inf)) * np.geomspace(1e-6, 0.999, 200)
    call = Call(name, (AGE,) * len(setting.functions[name].variables), ())
    return bool(np.any(setting.constants.bind(AGE.name, points).value(call) < 0))
