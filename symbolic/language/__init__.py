"""The proof language: text to statements, and back.

| stage                       | modules                                                      |
| bytes to statements         | source, lines, tokens                                        |
| LaTeX to plain tokens       | notation, with names, latex, leibniz and pieces              |
| tokens to syntax            | grammar, syntax                                              |
| syntax to expression trees  | resolver, with scope, products, calls and suggestions        |
| statements to a ProofFile   | reader, with blocks, declarations and equations              |
| hypotheses and claims       | conditions, with quantifiers and intervals                   |
| what is refused             | validation, timing, limits                                   |
| back to text                | printing, formulas                                           |

The reader is imported on first use, so that `printing` can be had without the parser.
"""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike

from symbolic.statement.expressions import Expr
from symbolic.statement.model import ProofFile, Theorem

__all__ = ["load", "parse", "parse_expression"]


def parse(text: str, path: str = "<input>") -> ProofFile:
    """Read a proof file's text, or raise InputError."""
    from symbolic.language.reader import read_file

    return read_file(text, path)


def load(path: str | PathLike[str]) -> ProofFile:
    """Read a proof file in any common encoding, or raise InputError."""
    from symbolic.language.source import read_text

    return parse(read_text(str(path)), str(path))


def parse_expression(text: str, theorem: Theorem, variables: Iterable[str] = ()) -> Expr:
    """Read one expression in the theorem's scope, where `variables` are further symbols."""
    from symbolic.language.reader import ExpressionReader

    return ExpressionReader(theorem).read(text, variables)
