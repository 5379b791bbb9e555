"""Real certificates pass through their stored form, and damaged ones do not.

The files in format1/ are the promise that a stored certificate always opens. Do not write them again.
Those in format1/open_only/ are not corrupted here, as a changed field can give another right proof.
"""

import json
import re
from pathlib import Path

import pytest

from symbolic.certificate import storage
from symbolic.checker import Rejected, check
from symbolic.language import load
from symbolic.search import propose
from symbolic.search.explain import with_working
from symbolic.statement.errors import InputError
from symbolic.statement.relations import sides
from symbolic.statement.trees import has_state

HERE = Path(__file__).parent
STORED = pytest.mark.parametrize("path", sorted(HERE.glob("format1/*.json")), ids=lambda path: path.stem)
THEOREMS = {
    f"{path.stem}: {theorem.name}": theorem
    for path in sorted(HERE.parent.glob("cases/*.lyap"))
    for theorem in load(path).theorems
    if theorem.expected == "proved"
}


@pytest.mark.parametrize("theorem", THEOREMS.values(), ids=THEOREMS)
def test_a_found_proof_is_accepted_after_storage(theorem):
    found = with_working(propose(theorem).certificate)
    (stored,) = storage.loads(storage.dumps([found]))
    assert stored.theorem == theorem
    assert check(stored).complete
    assert check(stored) == check(found)


@pytest.mark.parametrize("path", sorted(HERE.glob("format1/**/*.json")), ids=lambda path: path.stem)
def test_format_1_still_opens(path):
    (certificate,) = storage.load(str(path))
    assert check(certificate).complete


def entry_of(path):
    return json.loads(path.read_text(encoding="utf-8"))["certificates"][0]


def proves(entry):
    try:
        (certificate,) = storage.loads(json.dumps({"format": 1, "certificates": [entry]}))
        return check(certificate).complete
    except (InputError, Rejected):
        return False


def corruptions(value, where=""):
    """Copies of a JSON value with one field made wrong, each with the path to that field."""
    if isinstance(value, dict):
        for key, member in value.items():
            for place, wrong in corruptions(member, f"{where}.{key}"):
                yield place, value | {key: wrong}
    elif isinstance(value, list):
        for index, item in enumerate(value):
            for place, wrong in corruptions(item, f"{where}[{index}]"):
                yield place, [*value[:index], wrong, *value[index + 1 :]]
            if where.endswith(("terms", "factors", "weights", "arguments", "claims", "reasons")):
                yield f"{where} without {index}", value[:index] + value[index + 1 :]
    elif isinstance(value, bool):
        yield where, not value
    elif isinstance(value, int):
        yield from ((where, wrong) for wrong in (value + 1, value - 1))
    elif where.endswith(".rule"):
        yield where, "Supposed" if value == "Evident" else "Evident"
    elif isinstance(value, str):
        yield where, f"-1 - ({value})"


def is_harmless(place, entry, path):
    """A hypothesis that holds no state says the same at any time, and at the equilibrium."""
    *steps, field = re.findall(r"\w+", place)
    if field not in ("time", "at_equilibrium"):
        return False
    for step in steps:
        entry = entry[int(step) if step.isdigit() else step]
    hypothesis = storage.load(str(path))[0].theorem.hypotheses[entry["index"]]
    return not any(map(has_state, sides(hypothesis.relations[entry["part"]])))


@STORED
def test_every_corrupted_field_is_refused(path):
    entry = entry_of(path)
    proof = {key: value for key, value in entry.items() if key != "theorem"}
    damaged = list(corruptions(proof))
    assert len(damaged) > 10
    assert [
        place for place, wrong in damaged if proves(entry | wrong) and not is_harmless(place, entry, path)
    ] == []


@STORED
def test_a_goal_cannot_be_dropped(path):
    entry = entry_of(path)
    assert not proves(entry | {"minimum": None})
    assert not proves(entry | {"decrease": None})
    assert not proves(entry | {"minimum": entry["decrease"], "decrease": entry["minimum"]})


def other_statements(line, state):
    """The line, changed so that the theorem says something else."""
    keyword = line.split()[0]
    if keyword == "assume":
        return [""]
    if keyword == "at":
        return [f"at {state} = 0" if "endemic" in line else "at endemic"]
    if keyword in ("title", "source", "theorem", "parameters", "function", "kernel", "let"):
        return []
    return [re.sub(r"= (.*)", rf"= 2*(\1) + {state} + 1", line, count=1)]


@STORED
def test_a_proof_does_not_fit_another_statement(path):
    entry = entry_of(path)
    lines = entry["theorem"]
    state = storage.load(str(path))[0].theorem.model.states[-1]
    accepted = [
        (line, other)
        for index, line in enumerate(lines)
        for other in other_statements(line, state)
        if proves(entry | {"theorem": [*lines[:index], other, *lines[index + 1 :]]})
    ]
    assert accepted == []


@STORED
def test_free_text_changes_only_itself(path):
    entry = entry_of(path)
    lines = [re.sub(r"^(title|source|theorem) .*", r"\1 assume 0 > 1", line) for line in entry["theorem"]]
    (renamed,) = storage.loads(json.dumps({"format": 1, "certificates": [entry | {"theorem": lines}]}))
    assert renamed.theorem.name == "assume 0 > 1"
    assert renamed.theorem.hypotheses == storage.load(str(path))[0].theorem.hypotheses
    assert check(renamed).complete
