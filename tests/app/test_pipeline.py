"""What the pipeline says when a part that it does not trust misbehaves."""

import time
from dataclasses import replace

import pytest

import lasalle
import numeric_checks
from lasalle.pipeline import judge, processes
from symbolic.search import finder, propose
from symbolic.search.outcomes import Blocked, Found, Proposal
from symbolic.statement.expressions import ONE, ZERO

pytestmark = pytest.mark.skipif(processes.START_METHOD != "fork", reason="patches reach only a forked worker")


def crash(*_, **__):
    raise IndexError("oops")


def hang(*_, **__):
    time.sleep(100)


def test_each_claim_gets_its_own_verdict(sir_theorem):
    result = lasalle.prove(sir_theorem("claims"))
    assert result.verdict == "refuted"
    assert [(claim.label, claim.verdict) for claim in result.claims] == [
        ("true", "proved"),
        ("false", "refuted"),
    ]
    assert result.to_json()["counterexample"]["violates"] == "false: I_star = 1"


def test_nothing_is_proved_from_impossible_hypotheses(sir_theorem):
    result = lasalle.prove(sir_theorem("vacuous", more="claim beta > 0\n"))
    assert (result.verdict, result.claims[0].verdict) == ("undecided", "undecided")
    assert "no admissible equilibrium" in result.reason


def test_a_crash_in_the_search_is_undecided_and_does_not_pass(monkeypatch, command, sir_file):
    monkeypatch.setattr(judge, "propose", crash)
    ran = command("prove", sir_file("endemic", more="expect undecided\n"))
    assert ran.status == 3
    assert ran.err.endswith("internal error: IndexError: oops\n")
    assert "Traceback" not in ran.out + ran.err


@pytest.mark.parametrize("search", [crash, hang])
def test_a_refutation_does_not_wait_for_the_search(monkeypatch, sir_theorem, search):
    monkeypatch.setattr(judge, "propose", search)
    assert lasalle.prove(sir_theorem("wrong"), timeout=6).verdict == "refuted"


@pytest.mark.parametrize("relabelled", [False, True])
def test_a_search_cannot_pass_off_another_theorems_proof(monkeypatch, sir_theorem, relabelled):
    sound, asked = propose(sir_theorem("endemic")).certificate, sir_theorem("wrong")
    forged = replace(sound, theorem=asked) if relabelled else sound
    monkeypatch.setattr(judge, "propose", lambda *_, **__: Proposal(forged))
    result = lasalle.prove(asked)
    assert result.verdict == "refuted"
    assert "Rejected" in result.internal_error


def test_a_search_that_hides_an_open_goal_proves_nothing(monkeypatch, sir_theorem):
    theorem = sir_theorem("endemic")
    partial = replace(propose(theorem).certificate, minimum=None)
    monkeypatch.setattr(judge, "propose", lambda *_, **__: Proposal(partial))
    result = lasalle.prove(theorem)
    assert result.verdict == "undecided"
    assert "no proof of V >= V(equilibrium)" in result.reason
    assert f"No counterexample in {result.samples} samples" in str(result)


def test_a_disagreement_with_the_numbers_is_loud_and_never_proved(monkeypatch, sir_theorem):
    honest = numeric_checks.cross_check
    monkeypatch.setattr(
        numeric_checks, "cross_check", lambda theorem, left, _, **rest: honest(theorem, left, ONE, **rest)
    )
    result = lasalle.prove(sir_theorem("endemic"))
    assert (result.verdict, result.certificate) == ("undecided", None)
    assert "internal error: Disagreement" in result.reason


def test_a_proof_is_compared_with_the_numbers(sir_theorem):
    assert lasalle.prove(sir_theorem("endemic")).samples > 0


def test_a_time_out_names_the_step(monkeypatch, sir_theorem):
    monkeypatch.setattr(numeric_checks, "find_witness", hang)
    result = lasalle.prove(sir_theorem("endemic"), timeout=2)
    assert result.verdict == "undecided"
    assert result.reason.startswith("time-out after 2 s, while looking for values")


def test_candidates_are_taken_until_one_is_proved(monkeypatch, sir_theorem):
    stream = [
        Blocked("first", "no weights"),
        Found(sir_theorem("wrong"), "second"),
        Found(sir_theorem("endemic"), "third"),
    ]
    monkeypatch.setattr(finder, "find_functional", lambda *_, **__: iter(stream))
    result = lasalle.prove(sir_theorem("auto"))
    assert (result.verdict, result.found.family) == ("proved", "third")
    assert [each.family for each in result.blocked] == ["first", "second"]


def test_a_false_candidate_does_not_refute_the_theorem(monkeypatch, sir_theorem):
    stream = [Found(sir_theorem("wrong"), "Volterra")]
    monkeypatch.setattr(finder, "find_functional", lambda *_, **__: iter(stream))
    result = lasalle.prove(sir_theorem("auto"))
    assert result.verdict == "undecided"
    assert "Tried Volterra: V' <= 0" in str(result)


@pytest.mark.parametrize(
    ("asked", "more"), [("auto", "assume mu < 1\n"), ("auto", "claim mu > 0\n"), ("unknown", "")]
)
def test_the_finder_cannot_change_the_statement(monkeypatch, sir_theorem, asked, more):
    stream = [Found(sir_theorem("endemic", more=more), "Volterra", (("c", ZERO),))]
    monkeypatch.setattr(finder, "find_functional", lambda *_, **__: iter(stream))
    result = lasalle.prove(sir_theorem(asked))
    assert result.verdict == "undecided"
    assert "changed the statement" in result.internal_error


@pytest.mark.parametrize(
    ("claim", "verdicts"), [("mu < 1", ["refuted"] * 2), ("mu > 0", ["undecided", "proved"])]
)
def test_claims_are_judged_when_no_functional_is_found(monkeypatch, sir_theorem, claim, verdicts):
    monkeypatch.setattr(finder, "find_functional", lambda *_, **__: iter(()))
    result = lasalle.prove(sir_theorem("auto", more=f"claim {claim}\n"))
    assert [result.verdict, result.claims[0].verdict] == verdicts
