"""docs/papers.md says of each theorem what its proof file expects."""

import re
from pathlib import Path

import lasalle

ROOT = Path(__file__).parents[2]
ROW = re.compile(r"\]\(\.\./(proofs/\S+\.lyap)\) \| `([^`]+)` \| (proved|refuted)")


def listed():
    return set(ROW.findall((ROOT / "docs" / "papers.md").read_text(encoding="utf-8")))


def shipped():
    return {
        (path.relative_to(ROOT).as_posix(), theorem.name, theorem.expected)
        for path in (ROOT / "proofs").rglob("*.lyap")
        for theorem in lasalle.load(path).theorems
    }


def test_every_row_names_a_theorem_and_its_verdict():
    assert listed()
    assert listed() - shipped() == set()


def test_every_proof_file_has_a_row():
    assert {file for file, _, _ in shipped()} == {file for file, _, _ in listed()}
