"""A whole file: one model, then its theorems."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from symbolic.language.blocks import ModelBlock, TheoremBlock, check_order
from symbolic.language.grammar import parse_formula
from symbolic.language.limits import Meter
from symbolic.language.lines import Statement, expression_tokens, statements_of
from symbolic.language.resolver import Resolver
from symbolic.language.scope import scope_of
from symbolic.language.source import Source, excerpt
from symbolic.statement.expressions import Expr, Symbol
from symbolic.statement.model import ProofFile, Theorem


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many small objects and frees few, so looking for garbage only costs time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def read_file(text: str, path: str) -> ProofFile:
    source = Source(text, path)
    groups: list[list[Statement]] = [[]]
    for statement in statements_of(source):
        if statement.keyword == "theorem":
            groups.append([])
        groups[-1].append(statement)
    if groups == [[]]:
        raise source.error(
            Statement("", 1, 1), "the file holds no statements", "write a model, such as x' = 1 - x"
        )
    meter = Meter()
    meter.allowance += source.size
    for group in groups:
        check_order(group, source)
    model = ModelBlock(groups[0], source, meter)
    theorems: dict[str, Theorem] = {}
    for group in groups[1:]:
        heading = group[0]
        if not heading.text:
            raise source.error(heading, "this theorem has no name", "write, say, `theorem endemic`")
        if earlier := theorems.get(heading.text):
            cause = f"there is already a theorem {excerpt(heading.text)}, on line {earlier.location.line}"
            raise source.error(heading, cause, "give each theorem its own name")
        theorems[heading.text] = TheoremBlock(group, model).theorem()
    return ProofFile(path, model.model, tuple(theorems.values()))


class ExpressionReader:
    """Reads expressions in one theorem's scope. They may hold what a model may not, such as V' or t."""

    def __init__(self, theorem: Theorem) -> None:
        self.scope = scope_of(theorem)
        self.meter = Meter()

    def read(self, text: str, variables: Iterable[str] = (), path: str = "<input>") -> Expr:
        source = Source(text, path)
        self.meter.allowance += source.size
        names = Resolver(self.scope, source, self.meter)
        names.bound = {name: Symbol(name) for name in variables}
        return names.expression(parse_formula(expression_tokens(source), source, Statement("", 1, 1)))
