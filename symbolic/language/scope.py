"""What each name stands for."""

import re
from dataclasses import dataclass, field

from symbolic.language.source import Source
from symbolic.language.syntax import Syntax
from symbolic.language.tokens import Token
from symbolic.statement.expressions import Expr, Symbol
from symbolic.statement.model import Definition, Function, Theorem

STAR = "_star"
ELEMENTARY = ("ln", "log", "exp", "sqrt", "g", "volterra")
BUILT_IN = (*ELEMENTARY, "int", "partial", "diff")
_RESERVED = {"t": "the time", "inf": "infinity"} | dict.fromkeys(
    ("ln", "log", "exp", "sqrt", "volterra", "int", "partial"), "a built-in function"
)
_VARIANT = re.compile("^var(?=epsilon|theta|kappa|pi|rho|sigma|phi)")


@dataclass(frozen=True)
class Constant:
    symbol: Symbol
    is_unknown: bool = False


@dataclass(frozen=True)
class Compartment:
    name: str
    has_age: bool = False
    age_first: bool = False  # written s(a, t)


@dataclass(eq=False)
class Abbreviation:
    """A `let`, or the functional. It is resolved on first use, so that lines may come in any order."""

    name: str
    formals: list[Token] = field(default_factory=list)
    syntax: Syntax | None = None  # None for `auto`, and where the definition is already known
    scope: "Scope | None" = None
    mentions: frozenset[str] = frozenset()
    definition: Definition | None = None
    places: dict[Expr, Token] = field(default_factory=dict)  # of the names and calls in its body
    in_progress: bool = False


Entry = Constant | Compartment | Function | Abbreviation


class Scope:
    def __init__(self, outer: "Scope | None" = None) -> None:
        self.entries: dict[str, Entry] = dict(outer.entries) if outer else {}
        self.places: dict[str, Token] = dict(outer.places) if outer else {}
        self.plain_values: dict[str, Expr] = {}  # of the bare names met so far

    def declare(self, token: Token, entry: Entry, source: Source) -> None:
        name = token.text
        if name in _RESERVED:
            raise source.error(token, f"`{name}` is {_RESERVED[name]}", "choose another name")
        for other in (name, *_index_spellings(name)):
            if other in self.entries:
                spelled = "" if other == name else f", as `{other}`"
                cause = f"`{name}` is already declared on line {self.places[other].line}{spelled}"
                raise source.error(token, cause, "choose another name, or remove one of the two")
        self.entries[name] = entry
        self.places[name] = token
        state = name.removesuffix(STAR)
        if isinstance(self.entries.get(state), Compartment) and (place := self.places.get(state + STAR)):
            remedy = f"fix it with `at {state} = …`, check it with `claim {state}{STAR} = …`, or rename it"
            raise source.error(place, f"`{state}{STAR}` is already the equilibrium value of {state}", remedy)

    def find(self, name: str) -> Entry | None:
        if name in self.entries:
            return self.entries[name]
        return next((self.entries[other] for other in spellings(name) if other in self.entries), None)


def spellings(name: str) -> list[str]:
    """The declared names that a subscript can mean: I_1 and I1 are one name, and mu_S can be muS."""
    stem = name.removesuffix(STAR)
    others = [*_index_spellings(stem), stem.replace("_", ""), _VARIANT.sub("", stem)]
    return [name, *(other + name[len(stem) :] for other in others)]


def _index_spellings(name: str) -> list[str]:
    match = re.fullmatch(r"([^\W\d_]+)_?([0-9]+)", name)
    return [match[1] + match[2], f"{match[1]}_{match[2]}"] if match else []


def scope_of(theorem: Theorem) -> Scope:
    scope = Scope()
    model, entries = theorem.model, scope.entries
    entries.update((each.name, Constant(Symbol(each.name))) for each in model.parameters)
    entries.update((name, Constant(Symbol(name), is_unknown=True)) for name in theorem.unknowns)
    entries.update((each.state, Compartment(each.state, each.age is not None)) for each in model.equations)
    entries.update((each.name, each) for each in model.functions)
    entries.update((each.name, Abbreviation(each.name, definition=each)) for each in theorem.definitions)
    if functional := theorem.functional:
        definition = Definition(functional.name, (), functional.body) if functional.body else None
        entries[functional.name] = Abbreviation(functional.name, definition=definition)
    return scope
