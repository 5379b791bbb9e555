"""A certificate as lists, dictionaries and text."""

from typing import Any

from symbolic.certificate.proof import Certificate
from symbolic.certificate.schema import BINDERS, TAG, bound_names, field_types, is_rule
from symbolic.language.printing import format_expression, format_model, format_theorem
from symbolic.language.reader import ExpressionReader
from symbolic.language.scope import Constant
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import Expr, Named, Symbol
from symbolic.statement.model import Theorem
from symbolic.statement.trees import free_names, fresh_name, rebuild, substitute


def encode_certificate(certificate: Certificate) -> dict[str, Any]:
    members = Encoder(certificate.theorem).members(certificate, {})
    return {"theorem": members.pop("theorem"), **members}


class Encoder:
    def __init__(self, theorem: Theorem) -> None:
        self.theorem = theorem
        self.reader = ExpressionReader(theorem)
        self.spelled: dict[Expr, Expr] = {}

    def members(self, rule: Any, renamed: dict[str, Expr]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for field in field_types(rule.__class__):
            value = getattr(rule, field)
            if field in BINDERS and value:
                names = {name: self._visible(name) for name in bound_names(value)}
                renamed = renamed | {name: Symbol(new) for name, new in names.items()}
                value = names[value] if isinstance(value, str) else tuple(names[name] for name in value)
            members[field] = self._value(value, renamed)
        return members

    def _value(self, value: Any, renamed: dict[str, Expr]) -> Any:
        if value is None or isinstance(value, int | str):
            return value
        if isinstance(value, Expr):
            return self._text(self._spellable(substitute(value, renamed)))
        if isinstance(value, tuple):
            return [self._value(item, renamed) for item in value]
        if isinstance(value, Theorem):
            return [*format_model(value.model).splitlines(), *format_theorem(value).splitlines()]
        if is_rule(type(value)):
            return {TAG: type(value).__name__, **self.members(value, renamed)}
        raise TypeError(f"a certificate cannot hold a {type(value).__name__}")

    def _text(self, expression: Expr) -> str:
        return format_expression(expression, self.theorem, exact=True)

    def _visible(self, variable: str) -> str:
        """A name for a bound variable that hides no state, function or abbreviation in the text."""
        entries = self.reader.scope.entries
        if variable != "g" and (variable not in entries or isinstance(entries[variable], Constant)):
            return variable
        return fresh_name(f"{variable}_bound", set(entries))

    def _spellable(self, node: Expr) -> Expr:
        """Write out each abbreviation whose name would be read back as something else."""
        if node not in self.spelled:
            if not isinstance(node, Named):
                self.spelled[node] = rebuild(node, self._spellable)
            else:
                self.spelled[node] = node if self._reads_back(node) else self._spellable(node.body)
        return self.spelled[node]

    def _reads_back(self, node: Named) -> bool:
        variables = free_names(node) - self.reader.scope.entries.keys()
        try:
            return self.reader.read(self._text(node), variables) is node
        except InputError:
            return False
