"""The transcript of every shipped proof and every case: each line is true, and it fits the page."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import numeric_checks
from lasalle.files import library_folder, proof_files
from lasalle.transcript.blocks import Display, Heading, Paragraph, trees_in
from lasalle.transcript.document import as_document, as_fragment, transcribe
from lasalle.transcript.tidying import tidy
from symbolic.statement.expressions import Call, Named, Symbol
from symbolic.statement.relations import Comparison, Condition, sides
from symbolic.statement.trees import walk

FILES = proof_files([library_folder(), Path(__file__).parents[1] / "cases"])


@cache
def section_of(path):
    (section,) = transcribe([path])
    return section


def rows_of(blocks):
    return [row for block in blocks if isinstance(block, Display) for row in block.rows]


def blocks_by_theorem(section):
    starts = [i for i, block in enumerate(section.blocks) if isinstance(block, Heading) and block.level == 1]
    return [section.blocks[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]


def displayed_equations(blocks, theorem):
    """Each as it is printed, with the hypotheses under which it is asserted. `prove` samples the claims."""
    for row in rows_of(blocks):
        if row.derived and not row.statement.variables and row.statement not in theorem.claims:
            within = replace(theorem, own_hypotheses=theorem.own_hypotheses + row.supposing)
            for relation in row.statement.relations:
                if isinstance(relation, Comparison) and relation.operator == "=":
                    yield within, tidy(relation.left), tidy(relation.right)


def undefined_names(section):
    statements = [row.statement for row in rows_of(section.blocks) if not row.derived]
    statements += [
        piece for block in section.blocks if isinstance(block, Paragraph) for piece in block.pieces
    ]
    lefts = [sides(each.relations[0])[0] for each in statements if isinstance(each, Condition)]
    defined = {node.name for node in lefts if isinstance(node, Named)}
    defined |= {function.name for function in section.results[0].theorem.model.functions}
    defined |= {spelling for name in defined for spelling in (f"{name}_star", f"partial({name}")}
    nodes = list(walk(*trees_in(section.blocks)))
    used = {node.name.split(",")[0] for node in nodes if isinstance(node, Named | Call)}
    return used - defined | {n.name for n in nodes if isinstance(n, Symbol) and not n.name.isidentifier()}


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_every_displayed_equation_holds_on_samples_and_every_name_is_defined(path):
    section = section_of(path)
    assert section.warnings == ()
    assert undefined_names(section) == set()
    for result, blocks in zip(section.results, blocks_by_theorem(section), strict=True):
        equations = list(displayed_equations(blocks, result.theorem))
        witness = numeric_checks.find_witness(result.theorem) if equations else None
        for theorem, left, right in equations if witness else ():
            assert numeric_checks.cross_check(theorem, left, right, witness=witness) > 0, (result.name, left)


def test_all_compile_within_the_margins_as_a_document_and_as_fragments(flaws_of):
    sections = [section_of(path) for path in FILES]
    assert flaws_of(as_document(sections)) == []
    fragments = "".join(as_fragment([section]) for section in sections)
    narrowest = r"\documentclass[12pt]{article}\usepackage{amsmath}\begin{document}"
    assert flaws_of(f"{narrowest}\n{fragments}\\end{{document}}") == []
