"""Certificates written by hand, with expressions as text."""

from dataclasses import fields, is_dataclass, replace

import pytest

from symbolic.certificate.proof import Certificate, Relations
from symbolic.certificate.schema import BINDERS, bound_names
from symbolic.checker import check
from symbolic.language import parse, parse_expression
from symbolic.statement.expressions import INFINITY, Expr, Negation

MODEL = """
parameters a, b, h
parameters nonnegative c
function f(x), p(x, y)
kernel k(x)
S' = a - b*S*I
I' = b*S*I - h*I
"""
LIMITS = {"inf": INFINITY, "-inf": Negation(INFINITY)}


def read(value, theorem, bound=()):
    """The same rule, with each text that stands for an expression parsed."""
    if isinstance(value, str):
        return LIMITS.get(value) or parse_expression(value, theorem, bound)
    if isinstance(value, tuple):
        return tuple(read(item, theorem, bound) for item in value)
    if isinstance(value, Expr) or not is_dataclass(value):
        return value
    given = {field.name: getattr(value, field.name) for field in fields(value)}
    bound += tuple(name for binder in BINDERS for name in bound_names(given.pop(binder, None)))
    for names in ("state", "states"):
        given.pop(names, None)
    return replace(value, **{name: read(item, theorem, bound) for name, item in given.items()})


@pytest.fixture
def checked():
    """Check a theorem, given as its lines joined by semicolons. The reasons are those of its one claim."""

    def run(lines, *reasons, model=MODEL, **parts):
        (theorem,) = parse(f"{model}\ntheorem tried\n{lines}\n".replace(";", "\n")).theorems
        parts.setdefault("claims", (Relations(reasons or (None,)),) if theorem.claims else ())
        return check(Certificate(theorem, **{name: read(part, theorem) for name, part in parts.items()}))

    return run
