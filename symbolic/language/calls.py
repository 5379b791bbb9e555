"""What a name means, bare or with arguments: states, functions, abbreviations and built-ins."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from symbolic.language.differentials import diff, refuse_prime_in_a_variable
from symbolic.language.products import is_moment
from symbolic.language.scope import BUILT_IN, STAR, Abbreviation, Compartment, Constant
from symbolic.language.suggestions import unknown_name
from symbolic.language.syntax import (
    Applied,
    Primed,
    Signed,
    Syntax,
    call_of,
    first_token,
    name_of,
    ungrouped,
)
from symbolic.language.tokens import Token
from symbolic.statement.expressions import (
    INFINITY,
    TIME,
    Apply,
    Call,
    Derivative,
    Expr,
    Integral,
    Named,
    Negation,
    Rate,
    State,
    Steady,
    Symbol,
)
from symbolic.statement.model import Function
from symbolic.statement.trees import at_equilibrium, free_names, has_state, substitute

if TYPE_CHECKING:
    from symbolic.language.resolver import Resolver

_ELEMENTARY: dict[str, Literal["ln", "exp", "sqrt", "g"]] = {
    "ln": "ln",
    "log": "ln",
    "exp": "exp",
    "sqrt": "sqrt",
    "g": "g",
    "volterra": "g",
}


def applied(node: Applied, names: Resolver) -> Expr:
    head, items = node.head, node.group.items
    if isinstance(head, Token) and head.type == "NAME":
        return named(head, items, names)
    if isinstance(head, Primed) and (name := name_of(head.operand)) and names.varies(name, head.prime):
        return Rate(named(first_token(head), items, names))
    if isinstance(head, Primed) or call_of(head)[0] == "partial":
        return _partial(head, [names.value(item) for item in items], names)
    operator, parts = call_of(ungrouped(head))
    if operator == "diff" and len(parts) == 2 and name_of(function := ungrouped(parts[0])):  # ∂f/∂x (x, y)
        return diff(first_token(head), [Applied(function, node.group), parts[1]], names)
    remedy = "only a function's arguments take commas; write decimals with a point"
    raise names.source.error(node.group.bracket, "these brackets hold a list", remedy)


def rate(node: Primed, names: Resolver) -> Expr:
    name = name_of(node.operand)
    if name and (names.bound_symbol(name) or isinstance(names.entry(name)[0], Constant)):
        remedy = f"a prime is a time derivative; for a second constant write {name}2"
        raise names.source.error(node.prime, f"`{name}` is not a state, so it has no derivative", remedy)
    operand = names.factor(node.operand)
    refuse_prime_in_a_variable(operand, node.prime, names)
    return Rate(operand)


def named(token: Token, items: list[Syntax] | None, names: Resolver) -> Expr:
    """`items` is None for a bare name."""
    name = token.text
    entry, starred = names.entry(name)
    own_g = name == "g" and isinstance(entry, Compartment) and items and not is_moment(items[0], names)
    if items is not None and (names.bound_symbol(name) or isinstance(entry, Constant) or own_g):
        raise _not_a_function(token, names)
    if isinstance(entry, Constant):
        return entry.symbol
    if entry is None:
        if name not in BUILT_IN:
            raise unknown_name(token, items is not None, names)
        return _built_in(token, items or [], names)
    arguments = tuple(map(names.value, items or ()))
    if isinstance(entry, Function):
        _check_count(token, entry.variables, len(arguments), names)
        return Call(entry.name, arguments, ())
    if isinstance(entry, Compartment):
        return (_steady if starred else _state)(token, entry, arguments, names)
    return _abbreviation(token, entry, arguments, starred, names)


def _not_a_function(token: Token, names: Resolver) -> Exception:
    name = token.text
    remedy = f"for a product write {name}*(…); for an unspecified function declare `function {name}(x)`"
    if name == "g":
        remedy = (
            "this file gives g a meaning of its own: write g*(…) for a product, volterra(x) for x - 1 - ln x"
        )
    return names.source.error(token, f"`{name}(…)` is ambiguous: {name} is not a function", remedy)


def _check_count(token: Token, variables: tuple[str, ...], given: int, names: Resolver) -> None:
    if given != len(variables):
        count = f"{len(variables)} argument{'' if len(variables) == 1 else 's'}"
        cause = f"`{token.text}` takes {count}, but has {given or 'none'} here"
        raise names.source.error(token, cause, f"write {token.text}({', '.join(variables)})")


def _state(token: Token, entry: Compartment, arguments: tuple[Expr, ...], names: Resolver) -> Expr:
    if not entry.has_age:
        _check_count(token, ("t",), len(arguments) or 1, names)
        return State(entry.name, arguments[0] if arguments else TIME, None)
    if not arguments and names.age is not None:
        return State(entry.name, TIME, names.age)
    _check_count(token, ("a", "t") if entry.age_first else ("t", "a"), len(arguments), names)
    time, age = reversed(arguments) if entry.age_first else arguments
    if entry.age_first and age is TIME:  # as reports print it
        time, age = age, time
    return State(entry.name, time, age)


def _steady(token: Token, entry: Compartment, arguments: tuple[Expr, ...], names: Resolver) -> Expr:
    if not entry.has_age:
        if arguments:
            raise _not_a_function(token, names)
        return Steady(entry.name, None)
    _check_count(token, ("a",), len(arguments), names)
    return Steady(entry.name, arguments[0])


def _abbreviation(
    token: Token, entry: Abbreviation, arguments: tuple[Expr, ...], starred: bool, names: Resolver
) -> Expr:
    body = names.definition(entry, token).body
    variables = names.formals_of(entry, token, starred)
    if starred:
        if not has_state(body):
            cause = f"`{entry.name}` holds no state, so it has no equilibrium value"
            raise names.source.error(token, cause, f"write {entry.name}")
        body = at_equilibrium(body)
    if variables == (TIME.name,) and not arguments and has_state(body):
        arguments = (TIME,)
    elif arguments and not variables:
        if not has_state(body):
            raise _not_a_function(token, names)
        variables, arguments = ((), ()) if arguments == (TIME,) else ((TIME.name,), arguments)
    _check_count(token, variables, len(arguments), names)
    return _use(entry.name + STAR * starred, body, variables, arguments, names)


def _use(
    name: str, body: Expr, variables: tuple[str, ...], arguments: tuple[Expr, ...], names: Resolver
) -> Expr:
    if not arguments:
        return Named(name, (), body)
    for argument in arguments:
        names.meter.check(argument)
    use = Named(name, arguments, substitute(body, dict(zip(variables, arguments, strict=True))))
    names.meter.check_expansion(use)
    return use


def _partial(head: Syntax, arguments: list[Expr], names: Resolver) -> Expr:
    """partial(partial(f, 1), 2)(x, y), or f'(x) for a function of one variable."""
    token, positions = _differentiated(head, names)
    entry = None if names.bound_symbol(token.text) else names.scope.find(token.text)
    if not isinstance(entry, Function | Abbreviation):
        if not names.is_known(token.text) and token.text not in BUILT_IN:
            raise unknown_name(token, True, names)
        remedy = "declare it with `function`, or define it with `let name(x) = …`"
        raise names.source.error(
            token, f"`{token.text}` is not a function that can be differentiated", remedy
        )
    variables = entry.variables if isinstance(entry, Function) else names.formals_of(entry, token, False)
    if not all(1 <= position <= len(variables) for position in positions) or (
        isinstance(head, Primed) and len(variables) > 1
    ):
        cause = f"no such derivative: `{token.text}` has {len(variables)} argument(s)"
        raise names.source.error(token, cause, "write partial(f, n), where n counts the arguments from 1")
    _check_count(token, variables, len(arguments), names)
    if isinstance(entry, Function):
        if entry.is_kernel:
            cause = f"the kernel `{entry.name}` is only measurable, so it has no derivative"
            raise names.source.error(token, cause, "declare it with `function`")
        return Call(entry.name, tuple(arguments), tuple(sorted(positions)))
    name, body = entry.name, names.definition(entry, token).body
    for position in positions:
        variable = variables[position - 1]
        name, body = f"partial({name}, {position})", _derivative(body, variable, token, names)
    return _use(name, body, variables, tuple(arguments), names)


def _derivative(body: Expr, variable: str, token: Token, names: Resolver) -> Expr:
    if variable == TIME.name and has_state(body):
        raise names.source.error(token, "`partial` cannot differentiate in time", f"write {token.text}'")
    # The variable of a `let` may be called S or t, but a bound variable in a tree may not.
    with names.binding([token.made("NAME", variable)]) as (inner,):
        if inner != variable and inner in free_names(body):
            inner = variable
    tree = Derivative(substitute(body, {variable: Symbol(inner)}), inner, Symbol(variable))
    names.meter.check_expansion(tree)
    return tree


def _differentiated(head: Syntax, names: Resolver) -> tuple[Token, list[int]]:
    """The function's name, and the positions in which it is differentiated, innermost first."""
    if isinstance(head, Token) and head.type == "NAME":
        return head, []
    if isinstance(head, Primed):
        token, positions = _differentiated(head.operand, names)
        return token, [*positions, 1]
    name, items = call_of(head)
    if name == "partial" and len(items) == 2:
        token, positions = _differentiated(items[0], names)
        if isinstance(index := items[1], Token) and index.text.isdigit() and len(index.text) < 4:
            return token, [*positions, int(index.text)]
    raise _malformed_partial(first_token(head), names)


def _malformed_partial(token: Token, names: Resolver) -> Exception:
    cause = "`partial` takes a function and the number of an argument, and then a point"
    return names.source.error(token, cause, "write partial(f, 2)(x, y)")


def _built_in(token: Token, items: list[Syntax], names: Resolver) -> Expr:
    name = token.text
    if name == "partial" and len(items) == 3 and name_of(items[1]) not in (None, "t"):
        point = names.value(items[2])
        return Derivative(*_under(items[0], items[1], names), point)
    if name == "partial":
        raise _malformed_partial(token, names)
    if name == "diff":
        return diff(token, items, names)
    if name == "int":
        _check_count(token, ("body", "variable", "low", "high"), len(items), names)
        low, high = _limit(items[2], names), _limit(items[3], names)
        return Integral(*_under(items[0], items[1], names), low, high)
    if not items:
        cause = f"without brackets it is ambiguous what `{name}` applies to"
        raise names.source.error(token, cause, f"write {name}(x)")
    _check_count(token, ("x",), len(items), names)
    return Apply(_ELEMENTARY[name], names.value(items[0]))


def _under(body: Syntax, variable: Syntax, names: Resolver) -> tuple[Expr, str]:
    if name_of(variable) is None:
        remedy = "the form is int(body, variable, low, high)"
        raise names.source.error(first_token(variable), "the name of a variable should come here", remedy)
    with names.binding([first_token(variable)]) as (name,):
        return names.value(body), name


def _limit(node: Syntax, names: Resolver) -> Expr:
    node = ungrouped(node)
    if isinstance(node, Signed) and name_of(node.operand) == "inf":
        return Negation(INFINITY) if node.sign.text == "-" else INFINITY
    return INFINITY if name_of(node) == "inf" else names.value(node)
