"""The transcript of one theorem, in the order of a paper."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, count

from lasalle.results import Result
from lasalle.transcript import findings, signs
from lasalle.transcript.blocks import Block, Lead, say, trees_in, uses_volterra
from lasalle.transcript.context import Context
from lasalle.transcript.identities import identity_blocks
from lasalle.transcript.statement import theorem_statement, volterra_definition
from lasalle.transcript.working import working_blocks
from symbolic.certificate.proof import Identity
from symbolic.checker import check
from symbolic.search.explain import with_working


def narrate(result: Result, key: str = "t", working: bool = True) -> list[Block]:
    """`key` keeps this theorem's labels apart from the others'. Without `working` only the end of the
    calculation is shown."""
    context = Context(result, key)
    blocks = list(theorem_statement(context))
    if result.verdict == "proved":
        blocks += _proof(context, _checked_working(context) if working else ())
    elif context.certificate.decrease is not None:
        blocks += [say(Lead("The derivative.")), *identity_blocks(context)]
        blocks += signs.decrease_blocks(context, context.certificate.decrease, after_working=False)
    blocks += findings.claim_blocks(context)
    if result.counterexample:
        blocks += findings.counterexample_blocks(result.counterexample, result)
    elif result.verdict == "undecided":
        blocks += findings.open_blocks(context)
    else:
        blocks += findings.conclusion_blocks(result)
    return blocks


def _checked_working(context: Context) -> Sequence[Identity]:
    if context.certificate.decrease is None:
        return ()
    explained = with_working(context.certificate)
    check(replace(context.certificate, steps=explained.steps, identities=explained.identities))
    return explained.identities


def _proof(context: Context, identities: Sequence[Identity]) -> Iterator[Block]:
    certificate = context.certificate
    opening = [*identity_blocks(context), *signs.lemma_blocks(context)]
    if opening or certificate.decrease is not None:
        yield say(Lead("Proof."))
        yield from opening
    if certificate.decrease is not None:
        yield from working_blocks(context, identities)
        yield from signs.decrease_blocks(context, certificate.decrease, after_working=bool(identities))
    if certificate.minimum is not None:
        yield from signs.minimum_blocks(context, certificate.minimum)


def with_volterra_defined(model: list[Block], theorems: list[Block], taken: set[str]) -> list[Block]:
    """Put the definition of g after the model, if anything uses it."""
    if not uses_volterra(trees_in([*model, *theorems])):
        return [*model, *theorems]
    variable = next(name for name in chain("xuzvw", (f"x{n}" for n in count(1))) if name not in taken)
    return [*model, volterra_definition(variable), *theorems]
