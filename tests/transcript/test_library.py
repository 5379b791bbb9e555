"""The transcript of every shipped proof and every case: each line is true, and it fits the page."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import numeric_checks
from lasalle.files import library_folder, proof_files
from lasalle.transcript.blocks import Display, Paragraph, trees_in
from lasalle.transcript.document import as_document, as_fragment, transcribe
from lasalle.transcript.narration import narrate
from lasalle.transcript.tidying import tidy
from symbolic.statement.expressions import Call, Named, Symbol
from symbolic.statement.relations import Comparison, Condition
from symbolic.statement.trees import walk

FILES = proof_files([library_folder(), Path(__file__).parents[1] / "cases"])
each_file = pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")


@cache
def section_of(path):
    (section,) = transcribe([path])
    return section


def rows_of(blocks):
    return [row for block in blocks if isinstance(block, Display) for row in block.rows]


def displayed_equations(result):
    """Each as it is printed, with the theorem under which it is asserted."""
    for row in rows_of(narrate(result)):
        if row.derived and not row.statement.variables:
            theorem = replace(result.theorem, own_hypotheses=result.theorem.own_hypotheses + row.supposing)
            for relation in row.statement.relations:
                if isinstance(relation, Comparison) and relation.operator == "=":
                    yield theorem, tidy(relation.left), tidy(relation.right)


@each_file
def test_every_displayed_equation_holds_on_samples(path):
    for result in section_of(path).results:
        witness = numeric_checks.find_witness(result.theorem) if result.verdict == "proved" else None
        for theorem, left, right in displayed_equations(result) if witness else ():
            assert numeric_checks.cross_check(theorem, left, right, witness=witness) > 0, (result.name, left)


@each_file
def test_no_symbol_is_undefined(path):
    section = section_of(path)
    model = section.results[0].theorem.model
    paragraphs = [block for block in section.blocks if isinstance(block, Paragraph)]
    statements = [row.statement for row in rows_of(section.blocks) if not row.derived]
    statements += [piece for paragraph in paragraphs for piece in paragraph.pieces]
    lefts = [
        s.relations[0].left
        for s in statements
        if isinstance(s, Condition) and hasattr(s.relations[0], "left")
    ]
    defined = {node.name for node in lefts if isinstance(node, Named)}
    defined |= {f"{name}_star" for name in defined} | {function.name for function in model.functions}
    used = {node.name for node in walk(*trees_in(section.blocks)) if isinstance(node, Named | Call)}
    assert used <= defined
    assert all(
        node.name.isidentifier() for node in walk(*trees_in(section.blocks)) if isinstance(node, Symbol)
    )
    assert section.warnings == ()


def test_the_whole_library_compiles_within_the_margins(flaws_of):
    assert flaws_of(as_document([section_of(path) for path in FILES])) == []


def test_fragments_fit_a_narrow_manuscript_and_their_labels_do_not_clash(flaws_of):
    fragments = "".join(as_fragment([section_of(path)]) for path in FILES)
    opening = r"\documentclass[12pt]{article}\usepackage{amsmath}\begin{document}"
    assert flaws_of(f"{opening}\n{fragments}\\end{{document}}") == []
