"""The transcript of one theorem, in the order of a paper."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, count

from lasalle.results import Result
from lasalle.transcript import findings, signs
from lasalle.transcript.blocks import Block, Lead, Paragraph, go_on, say, trees_in, uses_volterra
from lasalle.transcript.coefficients import with_short_coefficients
from lasalle.transcript.context import Context
from lasalle.transcript.dynamics import invariance_blocks
from lasalle.transcript.identities import identity_blocks
from lasalle.transcript.notation import has_partials
from lasalle.transcript.statement import theorem_statement, volterra_definition
from lasalle.transcript.working import working_blocks
from symbolic.certificate.proof import Identity
from symbolic.checker import check
from symbolic.search.explain import with_working
from symbolic.statement.expressions import Rate


def narrate(result: Result, key: str = "t", working: bool = True) -> list[Block]:
    """`key` keeps this theorem's labels apart from the others'. Without `working` only the end of the
    calculation is shown."""
    context = Context(result, key)
    blocks = list(theorem_statement(context))
    if result.verdict == "proved":
        blocks += _proof(context, _checked_working(context) if working else ())
        blocks += invariance_blocks(context)
    elif context.certificate.decrease is not None:
        blocks += [say(Lead("The derivative.")), *identity_blocks(context)]
        blocks += signs.decrease_blocks(context, context.certificate.decrease)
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


def _proof(context: Context, identities: Sequence[Identity]) -> list[Block]:
    decrease, minimum = context.certificate.decrease, context.certificate.minimum
    opening = list(identity_blocks(context))
    working = list(working_blocks(context, identities))
    ending: list[Block] = []
    if decrease is not None:
        parts = dict.fromkeys(line.left.operand for line in identities if isinstance(line.left, Rate))
        decrease = with_short_coefficients(decrease, list(parts), context)
        ending += signs.decrease_blocks(
            context, decrease, "Adding these" if len(parts) > 1 else "Rearranging" if parts else None
        )
    if minimum is not None:
        ending += signs.minimum_blocks(context, minimum)
    blocks = [*opening, *signs.lemma_blocks(context, ending), *working, *ending]
    if blocks and isinstance(blocks[0], Paragraph):
        blocks[0] = say(Lead("Proof."), *blocks[0].pieces)
    return blocks


def with_notation_explained(model: list[Block], theorems: list[Block], taken: set[str]) -> list[Block]:
    """After the model, say what g and a numbered partial derivative are, if anything uses them."""
    trees = list(trees_in([*model, *theorems]))
    variable = next(name for name in chain("xuzvw", (f"x{n}" for n in count(1))) if name not in taken)
    notes = [volterra_definition(variable)] if uses_volterra(trees) else []
    if has_partials(trees):
        notes.append(
            go_on("The subscript of ∂ is the place of the argument in which a function is differentiated.")
        )
    return [*model, *notes, *theorems]
