"""Derivatives in a named variable, such as ∂f(x, y)/∂x, where they have one reading."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symbolic.language.syntax import Syntax, call_of, name_of, ungrouped
from symbolic.language.tokens import Token
from symbolic.statement.expressions import TIME, Call, Expr, Rate, State, Steady, Symbol
from symbolic.statement.model import Function
from symbolic.statement.trees import free_names, has_state, walk

if TYPE_CHECKING:
    from symbolic.language.resolver import Resolver


def diff(token: Token, items: list[Syntax], names: Resolver) -> Expr:
    if len(items) > 2:
        raise names.source.error(token, "second derivatives and diffusion are not supported")
    variable = name_of(items[1]) if len(items) == 2 else None
    if variable is None:
        raise names.source.error(token, "`diff` takes an expression and a variable", "write diff(S, t)")
    if variable == TIME.name:
        return Rate(names.value(items[0]))
    written = ungrouped(items[0])
    function = names.scope.find(name_of(written) or call_of(written)[0] or "")
    if isinstance(function, Function) and name_of(written):
        remedy = f"write partial({function.name}, 1)({', '.join(function.variables)}) for the first argument"
        raise names.source.error(token, f"this derivative of `{function.name}` is at no point", remedy)
    body = names.value(written)
    if isinstance(function, Function) and isinstance(body, Call):
        return _of_function(token, function, body, variable, names)
    if isinstance(body, State) or any(isinstance(node, State) and node.age for node in walk(body)):
        raise names.source.error(
            token,
            "a derivative in age or space, as in diffusion, is not supported here",
            "the only partial differential equation is diff(s(t, a), t) + diff(s(t, a), a) = …",
        )
    cause = f"a derivative in {variable} can be written so only for a declared `function`"
    raise names.source.error(token, cause, _remedy(variable))


def _of_function(token: Token, function: Function, call: Call, variable: str, names: Resolver) -> Expr:
    """The variable names an argument, as declared or as written here. The two must not disagree, and
    there must be no chain rule that might be meant, as in ∂f(2x, y)/∂x or ∂f(N - I, I)/∂I."""
    if function.is_kernel:
        cause = f"the kernel `{function.name}` is only measurable, so it has no derivative"
        raise names.source.error(token, cause, "declare it with `function`")
    spelt = {variable, (names.bound_symbol(variable) or Symbol(variable)).name}

    def is_variable(node: Expr) -> bool:
        return isinstance(node, Symbol | State | Steady) and node.name in spelt

    holding = {
        place: each for place, each in enumerate(call.arguments, 1) if any(map(is_variable, walk(each)))
    }
    places = {*holding, *(place for place, name in enumerate(function.variables, 1) if name == variable)}
    if len(places) != 1 or not all(map(is_variable, holding.values())):
        cause = f"it is ambiguous which derivative of `{function.name}` is meant by one in {variable}"
        remedy = f"write partial({function.name}, n)(…) for its nth argument, or partial(body, x, point)"
        raise names.source.error(token, cause, remedy)
    return Call(call.name, call.arguments, tuple(places))


def refuse_prime_in_a_variable(operand: Expr, prime: Token, names: Resolver) -> None:
    """Read in time, (G(x)/x)' would be 0."""
    free = free_names(operand) - {TIME.name}
    variable = next((written for written, symbol in names.bound.items() if symbol.name in free), None)
    if variable and not has_state(operand):
        cause = f"this prime is ambiguous: after a bracket it differentiates in t, not in {variable}"
        raise names.source.error(prime, cause, _remedy(variable))


def _remedy(variable: str) -> str:
    return f"write partial(…, {variable}, {variable}) for the derivative of an expression in {variable}"
