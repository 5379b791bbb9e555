"""Lists, dictionaries and text as a certificate. Nothing is guessed or skipped."""

from dataclasses import replace
from typing import Any, Literal, get_args, get_origin

from symbolic.certificate.proof import Certificate
from symbolic.certificate.schema import (
    BINDERS,
    TAG,
    alternatives,
    bound_names,
    field_types,
    is_expression,
    is_rule,
)
from symbolic.language import parse
from symbolic.language.limits import MAX_NAME, allow_depth
from symbolic.language.reader import ExpressionReader
from symbolic.language.source import excerpt, printable
from symbolic.statement.errors import InputError, Location
from symbolic.statement.expressions import INFINITY, Expr, Negation
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Condition

MAX_RULE_DEPTH = 400

# A kind of proof that `Certificate` gains later is absent from older files, which leave it open.
_FIRST_KEYS = {"theorem", "steps", "minimum", "decrease", "claims", "identities"}
_ENDLESS: dict[str, Expr] = {"inf": INFINITY, "-inf": Negation(INFINITY)}
_KINDS = {type(None): "null", bool: "true or false", int: "an integer", str: "a string"}


class Malformed(Exception):
    """Its text says where in the document, and why."""


def decode_certificate(data: Any, where: str, path: str) -> Certificate:
    _check_keys(data, Certificate, where)
    theorem = _theorem(data["theorem"], f"{where}.theorem", path)
    certificate: Certificate = Decoder(theorem, path).rule(Certificate, data, where, (), 0)
    return certificate


def _check_keys(data: Any, cls: type, where: str, *tags: str) -> None:
    if not isinstance(data, dict):
        raise Malformed(f"{where} must be an object")
    keys = {*field_types(cls), *tags}
    if unknown := data.keys() - keys:
        raise Malformed(f"{where} has the unknown key {excerpt(min(unknown))}")
    required = _FIRST_KEYS if cls is Certificate else keys
    if missing := required - data.keys():
        raise Malformed(f"{where} lacks the key `{min(missing)}`")


def _theorem(lines: Any, where: str, path: str) -> Theorem:
    if not isinstance(lines, list) or not all(
        isinstance(line, str) and printable(line) == line for line in lines
    ):
        raise Malformed(f"{where} must be a list of lines of text")
    try:
        theorems = parse("\n".join(lines), path).theorems
    except InputError as error:
        raise Malformed(f"{where}[{error.location.line - 1}]: {error.cause}") from None
    if len(theorems) != 1:
        raise Malformed(f"{where} must state exactly one theorem")
    return replace(theorems[0], location=Location(path))


class Decoder:
    def __init__(self, theorem: Theorem, path: str) -> None:
        self.theorem = theorem
        self.path = path
        self.reader = ExpressionReader(theorem)
        self.expressions: dict[tuple[str, tuple[str, ...]], Expr] = {}

    def rule(self, cls: type, data: dict[str, Any], where: str, bound: tuple[str, ...], depth: int) -> Any:
        if depth > MAX_RULE_DEPTH:
            raise Malformed(f"rules are nested deeper than the limit of {MAX_RULE_DEPTH}")
        allow_depth(depth)
        values: dict[str, Any] = {}
        for field, hint in field_types(cls).items():
            if cls is Certificate and field == "theorem":
                values[field] = self.theorem
            if field in values or field not in data:
                continue
            if cls is Certificate and field == "claims" and isinstance(data[field], list):
                values[field] = self._claims(get_args(hint)[0], data[field], f"{where}.{field}")
                continue
            values[field] = self._value(hint, data[field], f"{where}.{field}", bound, depth + 1)
            if field in BINDERS:
                names = bound_names(values[field])
                if not all(name.isidentifier() and len(name) <= MAX_NAME for name in names):
                    raise Malformed(f"{where}.{field} must hold names")
                bound += names
        return cls(**values)

    def _claims(self, hint: Any, proofs: list[Any], where: str) -> tuple[Any, ...]:
        """The variables of a `forall` are bound in the proof of their claim."""
        claims = enumerate(self.theorem.claims)
        bound = {index: claim.variables for index, claim in claims if isinstance(claim, Condition)}
        return tuple(
            self._value(hint, proof, f"{where}[{index}]", bound.get(index, ()), 1)
            for index, proof in enumerate(proofs)
        )

    def _value(self, hint: Any, data: Any, where: str, bound: tuple[str, ...], depth: int) -> Any:
        options = alternatives(hint)
        if isinstance(data, dict) and (rules := {each.__name__: each for each in options if is_rule(each)}):
            if not isinstance(tag := data.get(TAG), str) or tag not in rules:
                raise Malformed(f'{where} must have as its "{TAG}" one of {", ".join(rules)}')
            _check_keys(data, rules[tag], where, TAG)
            return self.rule(rules[tag], data, where, bound, depth)
        for option in options:
            if isinstance(data, list) and get_origin(option) is tuple:
                return self._tuple(get_args(option), data, where, bound, depth)
            if isinstance(data, str) and is_expression(option):
                return self._expression(option, data, where, bound)
            if get_origin(option) is Literal and any(
                type(data) is type(x) and data == x for x in get_args(option)
            ):
                return data
            if option in _KINDS and type(data) is option:
                if isinstance(data, str) and printable(data) != data:
                    raise Malformed(f"{where} holds a control character")
                return data
        raise Malformed(f"{where} must be {' or '.join(dict.fromkeys(map(_describe, options)))}")

    def _tuple(
        self, hints: tuple[Any, ...], data: list[Any], where: str, bound: tuple[str, ...], depth: int
    ) -> Any:
        if hints[-1] is Ellipsis:
            hints = hints[:1] * len(data)
        if len(hints) != len(data):
            raise Malformed(f"{where} must have {len(hints)} entries")
        pairs = enumerate(zip(hints, data, strict=True))
        return tuple(
            [self._value(hint, item, f"{where}[{index}]", bound, depth) for index, (hint, item) in pairs]
        )

    def _expression(self, cls: type, text: str, where: str, bound: tuple[str, ...]) -> Expr:
        if text in _ENDLESS and cls is Expr:  # the checker takes it only as a limit
            return _ENDLESS[text]
        if (text, bound) not in self.expressions:
            try:
                self.expressions[text, bound] = self.reader.read(text, bound, self.path)
            except InputError as error:
                raise Malformed(f"{where}, at character {error.location.column}: {error.cause}") from None
        expression = self.expressions[text, bound]
        if not isinstance(expression, cls):
            raise Malformed(f"{where} must be a {cls.__name__}")
        return expression


def _describe(hint: Any) -> str:
    if get_origin(hint) is Literal:
        return " or ".join(map(repr, get_args(hint)))
    if get_origin(hint) is tuple:
        return "a list"
    return "an expression in a string" if is_expression(hint) else _KINDS.get(hint, "an object")
