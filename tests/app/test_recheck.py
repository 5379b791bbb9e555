import json
from dataclasses import replace

import pytest

import lasalle
from symbolic.certificate.storage import dumps


@pytest.fixture
def certificate(sir_theorem):
    return lasalle.prove(sir_theorem("endemic")).certificate


def test_only_proved_theorems_are_saved_and_they_are_accepted(command, sir_file, tmp_path):
    saved = tmp_path / "proof.json"
    command("prove", sir_file("endemic", "wrong", "vacuous", "threshold"), "--certificate", saved)
    ran = command("recheck", saved, "--json")
    records = json.loads(ran.out)["theorems"]
    assert ran.status == 0
    assert [(each["name"], each["verdict"]) for each in records] == [
        ("endemic", "accepted"),
        ("threshold", "accepted"),
    ]
    assert "assume T: R0 <= 1" in records[1]["statement"]
    assert [replay.accepted for replay in lasalle.recheck(saved)] == [True, True]


def test_an_incomplete_certificate_is_rejected(command, certificate, tmp_path):
    (tmp_path / "proof.json").write_text(dumps([certificate, replace(certificate, minimum=None)]))
    ran = command("recheck", tmp_path / "proof.json")
    assert ran.status == 1
    assert "incomplete: no proof of V >= V(equilibrium)" in ran.out
    assert "1 of 2 accepted" in ran.out


def test_a_proof_of_another_theorem_is_rejected(certificate, sir_theorem):
    (replay,) = lasalle.recheck(replace(certificate, theorem=sir_theorem("wrong")))
    assert replay.verdict == "rejected"


@pytest.mark.parametrize(
    "content", [b"", b"{", b"[]", b"\xff\xfe\x00", b"[" * 100_000, dumps([]).encode(), None], ids=range(7)
)
def test_a_malformed_certificate_is_bad_input(command, tmp_path, content):
    path = tmp_path / "proof.json"
    if content is not None:
        path.write_bytes(content)
    ran = command("recheck", path)
    assert (ran.status, ran.out) == (2, "")
    assert ran.err.startswith(f"{path}:")
