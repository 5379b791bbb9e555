"""What each kind of statement may hold. Anything else is refused by name, never given a verdict."""

from collections.abc import Iterable, Mapping
from typing import Literal

from symbolic.language.scope import Constant, Scope
from symbolic.language.source import Place, Source
from symbolic.language.timing import Clock, Unsupported
from symbolic.language.tokens import Token
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import ZERO, Expr, Named, Power, Rate, State, Steady, Symbol
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Property, expressions_of
from symbolic.statement.trees import children, walk

Role = Literal["equation", "hypothesis", "coordinate", "functional", "claim"]

_WHERE = {
    "equation": "on the right side of an equation",
    "hypothesis": "in a hypothesis",
    "coordinate": "in a value of `at`",
    "functional": "in a functional",
}


class Validator:
    def __init__(self, scope: Scope, source: Source) -> None:
        self.scope = scope
        self.source = source
        self.clock = Clock()
        self.passed: dict[Role, set[Expr]] = {}

    def check(self, roots: Iterable[Expr], role: Role, start: Place, places: Mapping[Expr, Token]) -> None:
        """`places` locate the names and calls of the statement that begins at `start`."""
        try:
            for root in roots:
                self._check_nodes(root, role)
                self.clock.check(root)
        except Unsupported as error:
            raise self.source.error(_place(error.node, places) or start, error.cause, error.remedy) from None

    def _check_nodes(self, root: Expr, role: Role) -> None:
        passed = self.passed.setdefault(role, set())
        stack = [root]
        while stack:
            if (node := stack.pop()) not in passed:
                passed.add(node)
                if isinstance(node, Rate | Steady | State | Symbol | Power):
                    self._check_node(node, role)
                stack.extend(reversed(children(node)))

    def _check_node(self, node: Expr, role: Role) -> None:
        match node:
            case Rate() if role != "claim":
                remedy = "write out the right side of that state's equation in its place"
                raise Unsupported(node, f"a time derivative {_WHERE[role]} is not supported", remedy)
            case Rate(operand) if any(isinstance(inner, Rate) for inner in walk(operand)):
                raise Unsupported(node, "second derivatives are not supported", "write the first one out")
            case Steady(name) if role in ("equation", "coordinate"):
                cause = f"the equilibrium value `{name}_star` is not supported {_WHERE[role]}"
                raise Unsupported(node, cause, "use parameters; the equilibrium follows from the equations")
            case State(name) if role == "coordinate":
                cause = f"the state `{name}` is not supported {_WHERE[role]}"
                raise Unsupported(node, cause, "use parameters, or state the relation with `assume`")
            case Symbol(name) if role not in ("functional", "claim") and self._is_unknown(name):
                remedy = (
                    "an `unknown` may stand in the functional and in claims; otherwise make it a parameter"
                )
                raise Unsupported(node, f"the unknown `{name}` is not supported {_WHERE[role]}", remedy)
            case Power(State(name) | Symbol(name) | Named(name) as base, exponent) if exponent is ZERO:
                cause = f"`{name}^0` is ambiguous: it is 1, but papers use it as a name"
                raise Unsupported(base, cause, f"write 1, or define `let {name}0 = …`")

    def _is_unknown(self, name: str) -> bool:
        entry = self.scope.entries.get(name)
        return isinstance(entry, Constant) and entry.is_unknown


def _place(node: Expr, places: Mapping[Expr, Token]) -> Token | None:
    """Where the node is written, or else the abbreviation that holds it."""
    if node in places:
        return places[node]
    named = (name for name in places if isinstance(name, Named))
    return next((places[name] for name in named if node in walk(name)), None)


def refuse_equilibrium_values(theorem: Theorem) -> None:
    """A theorem with no `at` has no equilibrium to speak of."""
    remedy = f"add `at endemic`, `at disease-free` or `at I = 0` to the theorem `{theorem.name}`"
    if theorem.functional:
        raise InputError(theorem.functional.location, "`lyapunov` needs an equilibrium", remedy)
    for claim in (*theorem.hypotheses, *theorem.claims):
        if isinstance(claim, Property) and claim.kind not in ("invariant", "limsup"):
            raise InputError(claim.location, f"`claim {claim.kind}` needs an equilibrium", remedy)
        for node in walk(*expressions_of(claim)):
            if isinstance(node, Steady):
                raise InputError(claim.location, f"`{node.name}_star` needs an equilibrium", remedy)
