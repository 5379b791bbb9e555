"""Statements as text that can be pasted into a proof file.

Where a function takes an optional theorem, the text is right for that theorem's scope even if the
file has a `g` of its own.
"""

from collections.abc import Callable, Iterable
from itertools import groupby

from symbolic.language.formulas import Printer
from symbolic.statement.expressions import Expr
from symbolic.statement.model import Definition, Equation, Equilibrium, Model, Theorem
from symbolic.statement.relations import Between, Claim, Comparison, Condition, Property, Relation

_Write = Callable[[Expr], str]


def format_expression(expression: Expr, theorem: Theorem | None = None, *, exact: bool = False) -> str:
    """With `exact`, a tree that was read from text reads back as that same tree."""
    return Printer(exact=exact, own_g=_has_own_g(theorem)).text(expression)


def format_relation(relation: Relation, theorem: Theorem | None = None) -> str:
    return _relation(relation, _writer(theorem))


def format_condition(condition: Claim, theorem: Theorem | None = None) -> str:
    """What follows `assume` or `claim`, the label included."""
    return _condition(condition, _writer(theorem))


def format_equilibrium(equilibrium: Equilibrium, theorem: Theorem | None = None) -> str:
    """What follows `at`."""
    if equilibrium.to_infer:
        return "disease-free"
    write = _writer(theorem)
    return ", ".join(f"{state} = {write(value)}" for state, value in equilibrium.fixed) or "endemic"


def format_model(model: Model) -> str:
    write = _writer(Theorem("", model))
    headings = (("title", model.title), ("source", model.source))
    lines = [f"{keyword} {_free_text(text)}" for keyword, text in headings if text]
    for may_be_zero, parameters in groupby(model.parameters, lambda parameter: parameter.may_be_zero):
        keyword = "parameters nonnegative" if may_be_zero else "parameters"
        lines.append(f"{keyword} {', '.join(parameter.name for parameter in parameters)}")
    for is_kernel, functions in groupby(model.functions, lambda function: function.is_kernel):
        signatures = (f"{function.name}({', '.join(function.variables)})" for function in functions)
        lines.append(f"{'kernel' if is_kernel else 'function'} {', '.join(signatures)}")
    lines += (_definition(definition, write) for definition in model.definitions)
    lines += (line for equation in model.equations for line in _equation(equation, write))
    if model.infected:
        lines.append(f"infected {', '.join(model.infected)}")
    return "\n".join(lines + _conditions("assume", model.hypotheses, write))


def format_theorem(theorem: Theorem) -> str:
    """The theorem's block alone, without the model."""
    write = _writer(theorem)
    lines = [f"theorem {_free_text(theorem.name) or 'unnamed'}"]
    if theorem.equilibrium:
        lines.append(f"at {format_equilibrium(theorem.equilibrium, theorem)}")
    if theorem.unknowns:
        lines.append(f"unknown {', '.join(theorem.unknowns)}")
    lines += (_definition(definition, write) for definition in theorem.own_definitions)
    lines += _conditions("assume", theorem.own_hypotheses, write)
    if functional := theorem.functional:
        lines.append(f"lyapunov {functional.name} = {write(functional.body) if functional.body else 'auto'}")
    lines += _conditions("claim", theorem.claims, write)
    if theorem.expected != "proved":
        lines.append(f"expect {theorem.expected}")
    return "\n  ".join(lines)


def _has_own_g(theorem: Theorem | None) -> bool:
    if theorem is None:
        return False
    model = theorem.model
    groups = (model.parameters, model.functions, theorem.definitions, filter(None, [theorem.functional]))
    return "g" in model.states + theorem.unknowns or any(
        each.name == "g" for group in groups for each in group
    )


def _writer(theorem: Theorem | None) -> _Write:
    return Printer(exact=True, own_g=_has_own_g(theorem)).text


def _free_text(text: str) -> str:
    """Text given through Python may hold what would end the line."""
    return " ".join(text.replace("#", " ").split())


def _conditions(keyword: str, conditions: Iterable[Claim], write: _Write) -> list[str]:
    return [f"{keyword} {_condition(condition, write)}" for condition in conditions]


def _condition(condition: Claim, write: _Write) -> str:
    label = f"{condition.label}: " if condition.label else ""
    if isinstance(condition, Property):
        return label + _property(condition, write)
    quantifier = f"forall {', '.join(condition.variables)}: " if condition.variables else ""
    return label + quantifier + _relations(condition, write)


def _property(claim: Property, write: _Write) -> str:
    formula = " <= ".join(map(write, claim.expressions))
    if claim.kind == "characteristic":
        return f"characteristic({claim.variable}) = {formula}"
    return f"{claim.kind} {formula}".rstrip()


def _relations(condition: Condition, write: _Write) -> str:
    text = ""
    end: Expr | None = None  # of the chain so far
    for relation in condition.relations:
        if isinstance(relation, Comparison) and relation.left is end:
            text += f" {relation.operator} {write(relation.right)}"
        else:
            text += (", " if text else "") + _relation(relation, write)
        end = relation.right if isinstance(relation, Comparison) else None
    return text


def _relation(relation: Relation, write: _Write) -> str:
    if isinstance(relation, Between):
        return f"between({write(relation.value)}, {write(relation.first_end)}, {write(relation.second_end)})"
    if isinstance(relation, Comparison):
        return f"{write(relation.left)} {relation.operator} {write(relation.right)}"
    return f"sgn({write(relation.left)}) = sgn({write(relation.right)})"


def _definition(definition: Definition, write: _Write) -> str:
    variables = f"({', '.join(definition.variables)})" if definition.variables else ""
    return f"let {definition.name}{variables} = {write(definition.body)}"


def _equation(equation: Equation, write: _Write) -> list[str]:
    name, right = equation.state, write(equation.right)
    if equation.boundary is None:
        return [f"{name}' = {right}" if equation.kind == "ode" else f"{name}(t) = {right}"]
    state = f"{name}(t, {equation.age})"
    return [
        f"diff({state}, t) + diff({state}, {equation.age}) = {right}",
        f"{name}(t, 0) = {write(equation.boundary)}",
    ]
