"""Every kind of proof that the search writes reads back, and the manual lists every rule."""

from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest

from lasalle.pipeline.candidates import needs_finder
from symbolic.analysis.infection import resolve_equilibrium
from symbolic.certificate import invariance, local, proof, reasons, storage
from symbolic.checker import check
from symbolic.language import load, parse
from symbolic.search import propose

ROOT = Path(__file__).parents[2]
FILES = [*sorted(ROOT.glob("proofs/*/*.lyap")), *sorted(ROOT.glob("tests/models/*.lyap"))]
RULES = [
    rule
    for module in (invariance, local, proof, reasons)
    for rule in vars(module).values()
    if is_dataclass(rule) and rule.__module__ == module.__name__ and rule is not proof.Certificate
]


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_stored_proofs_are_checked_as_the_found_ones_are(path):
    for theorem in load(path).theorems:
        if theorem.expected == "proved" and not needs_finder(theorem):
            found = propose(resolve_equilibrium(theorem)).certificate
            (stored,) = storage.loads(storage.dumps([found]))
            assert stored.theorem == found.theorem
            assert check(stored) == check(found)


@pytest.mark.parametrize("x", ["x", "a", "S", "g"])
def test_the_variable_of_a_claim_is_bound_in_its_proof(x):
    text = f"parameters a\nS' = a - S\ntheorem t\nclaim forall {x}: {x} + 1/{x} >= 2\n"
    (stored,) = storage.loads(storage.dumps([propose(parse(text).theorems[0]).certificate]))
    assert check(stored).complete


def test_the_manual_has_a_row_for_each_rule_and_key():
    page = (ROOT / "docs" / "certificates.md").read_text(encoding="utf-8")
    rows = [line.split(" | ") for line in page.splitlines() if line.startswith("| `")]
    for key in fields(proof.Certificate):
        assert any(f"`{key.name}`" in row[0] for row in rows), key.name
    for rule in RULES:
        (row,) = (row for row in rows if f"`{rule.__name__}`" in row[0])
        assert all(f"`{field.name}`" in row[1] for field in fields(rule)), rule.__name__
