"""The first pass over a block: every name that it declares."""

from collections.abc import Iterator

from symbolic.language.equations import split_at_equals
from symbolic.language.grammar import parse_formula
from symbolic.language.limits import MAX_VARIABLES
from symbolic.language.lines import Statement
from symbolic.language.resolver import Resolver
from symbolic.language.scope import Abbreviation, Constant, Scope
from symbolic.language.source import Place, Source, excerpt
from symbolic.language.syntax import name_of
from symbolic.language.tokens import Token, closing
from symbolic.statement.expressions import Symbol
from symbolic.statement.model import Definition, Function, Parameter
from symbolic.statement.trees import fresh_name


def names_in(tokens: list[Token], source: Source, place: Place) -> list[Token]:
    """A list of names, with or without commas."""
    for token in tokens:
        if token.type not in ("NAME", "COMMA"):
            remedy = "list names only, with commas between them; give values and conditions with `assume`"
            raise source.error(token, f"unexpected {excerpt(token.text)} in a list of names", remedy)
    names = [token for token in tokens if token.type == "NAME"]
    if not names:
        raise source.error(place, "a list of names is missing here")
    return names


def variables_in(tokens: list[Token], source: Source, place: Place) -> list[Token]:
    variables = names_in(tokens, source, place)
    if len(variables) > MAX_VARIABLES:
        raise source.error(place, f"there are more variables here than the limit of {MAX_VARIABLES}")
    return variables


def without_positivity(tokens: list[Token]) -> list[Token]:
    """`x, y > 0` and `x > 0, y > 0` as `x, y`, where the names are positive anyway."""
    kept: list[Token] = []
    for token in tokens:
        if token.text == "0" and kept and kept[-1].text == ">":
            kept.pop()
        else:
            kept.append(token)
    return kept


def declare_parameters(statement: Statement, scope: Scope, source: Source) -> list[Parameter]:
    tokens = statement.tokens
    sign = tokens[0].text.lower() if len(tokens) > 1 and tokens[1].type == "NAME" else ""
    may_be_zero = sign == "nonnegative"
    if not may_be_zero:
        tokens = without_positivity(tokens)
    names = names_in(tokens[sign in ("nonnegative", "positive") :], source, statement)
    for name, after in zip(tokens[1:], tokens[2:], strict=False):
        if name.text.lower() == "nonnegative" and after.type == "NAME":
            remedy = f"put `parameters nonnegative {after.text}` on a line of its own"
            raise source.error(name, "`nonnegative` in the middle of a list is ambiguous", remedy)
    _require_commas(tokens[sign in ("nonnegative", "positive") :], source)
    for name in names:
        scope.declare(name, Constant(Symbol(name.text)), source)
    return [Parameter(name.text, may_be_zero) for name in names]


def _require_commas(tokens: list[Token], source: Source) -> None:
    """Refuse `parameters real a, b`, in which `real` would silently become a parameter."""
    if any(token.type == "COMMA" for token in tokens) or tokens[0].text.lower() in ("real", "negative"):
        for name, after in zip(tokens, tokens[1:], strict=False):
            if name.type == after.type == "NAME":
                remedy = "put a comma between them; parameters are positive, or `nonnegative`"
                raise source.error(after, f"`{name.text} {after.text}` is not one name", remedy)


def declare_functions(statement: Statement, scope: Scope, source: Source) -> list[Function]:
    functions = []
    for name, variables in _signatures(statement, source):
        written = [each.text for each in variables]
        # A concrete function is shown in these variables, beside the parameters.
        taken = {"t", *(key for key, entry in scope.entries.items() if isinstance(entry, Constant))}
        shown: list[str] = []
        for variable in written:
            clashes = variable in taken or variable in shown
            shown.append(fresh_name(variable, {*taken, *written, *shown}) if clashes else variable)
        function = Function(name.text, tuple(shown), statement.keyword == "kernel")
        scope.declare(name, function, source)
        functions.append(function)
    return functions


def _signatures(statement: Statement, source: Source) -> Iterator[tuple[Token, list[Token]]]:
    tokens, index = statement.tokens, 0
    while index < len(tokens) or not tokens:
        if [token.type for token in tokens[index : index + 2]] != ["NAME", "OPEN"]:
            raise source.error(
                tokens[index] if tokens else statement,
                f"a {statement.keyword} is declared by its name and variables alone",
                f"write `{statement.keyword} f(x)`, or `let f(x) = …` to give a formula",
            )
        end = closing(tokens, index + 1)
        yield tokens[index], variables_in(tokens[index + 2 : end], source, tokens[index])
        index = end + 1
        if index < len(tokens) and tokens[index].type == "COMMA":
            index += 1


def declare_abbreviation(statement: Statement, scope: Scope, source: Source) -> Abbreviation:
    """A `let` or a `lyapunov` line."""
    left, right = split_at_equals(statement) or ([], [])
    called = len(left) > 1 and left[1].type == "OPEN" and closing(left, 1) == len(left) - 1
    if len(left) > 1 and left[0].type == "NAME" and left[1].type == "POWER":
        name = left[0].text
        raised = "".join(token.text for token in left[2:] if token.type in ("NAME", "NUMBER"))
        plain = name + raised if raised.isdigit() and name.isalpha() else f"{name}_{raised}"
        cause = "a name cannot have a superscript, which would be read as a power"
        raise source.error(left[1], cause, f"write {excerpt(plain)}, here and wherever it is used")
    if not left or left[0].type != "NAME" or (len(left) > 1 and not called):
        example = "let R0 = …" if statement.keyword == "let" else "lyapunov V = …"
        raise source.error(statement, f"`{statement.keyword}` needs a name and `=`", f"write `{example}`")
    formals = variables_in(left[2:-1], source, left[1]) if called else []
    syntax = parse_formula(right, source, statement)
    mentions = frozenset(token.text for token in right if token.type == "NAME")
    entry = Abbreviation(left[0].text, formals, syntax, scope, mentions)
    if statement.keyword == "lyapunov":
        entry.formals = []  # V(t) and V(S, I) are only ways to write V
        if (name_of(syntax) or "").lower() == "auto":
            entry.syntax = None
    scope.declare(left[0], entry, source)
    return entry


def resolve_in_order(entries: list[Abbreviation], names: Resolver) -> tuple[Definition, ...]:
    """Resolve each after those that it mentions, so that a long chain needs no deep recursion."""
    waiting = {entry.name: entry for entry in entries}
    for root in entries:
        stack = [(root, iter(sorted(root.mentions)))] if waiting.pop(root.name, None) else []
        while stack:
            entry, mentions = stack[-1]
            if needed := next((waiting.pop(name) for name in mentions if name in waiting), None):
                stack.append((needed, iter(sorted(needed.mentions))))
            else:
                names.definition(entry, names.scope.places[entry.name])
                stack.pop()
    return tuple(names.definition(entry, names.scope.places[entry.name]) for entry in entries)
