"""What the stored form needs to know of the certificate's dataclasses."""

from dataclasses import fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from symbolic.statement.expressions import Expr

TAG = "rule"
BINDERS = ("variable", "variables")  # fields that bind names in the other fields of their object


@cache
def field_types(cls: type) -> dict[str, Any]:
    """In the order of declaration, but with the binders first."""
    hints = get_type_hints(cls)
    names = sorted((field.name for field in fields(cls)), key=lambda name: name not in BINDERS)
    return {name: hints[name] for name in names}


def alternatives(hint: Any) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def is_expression(hint: Any) -> bool:
    return isinstance(hint, type) and issubclass(hint, Expr)


def is_rule(hint: Any) -> bool:
    return is_dataclass(hint) and not is_expression(hint)


def bound_names(value: Any) -> tuple[str, ...]:
    """The names in the value of a binder."""
    return (value,) if isinstance(value, str) else tuple(value or ())
