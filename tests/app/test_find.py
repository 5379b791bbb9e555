import json
import time

import pytest

import lasalle
from lasalle.discovery import hunt
from lasalle.discovery.boundaries import vanishing_sets
from lasalle.discovery.targets import targets
from lasalle.pipeline import processes
from lasalle.results import undecided
from symbolic.search import finder
from symbolic.search.outcomes import Blocked

STRAINS = """parameters L, m, b1, b2, r1, r2
V' = L - m*V - b1*V*A - b2*V*B
A' = b1*V*A - (m + r1)*A
B' = b2*V*B - (m + r2)*B
R' = r1*A + r2*B - m*R
"""
FOOD_CHAIN = """parameters r, K, a, b, c, d
x' = r*x*(1 - x/K) - a*x*y
y' = a*x*y - b*y - c*y*z
z' = c*y*z - d*z
"""
RENEWAL = """parameters L, m
kernel A(tau)
F(t) = int(A(tau)*F(t - tau)*S(t - tau), tau, 0, inf)
S' = L - m*S - F*S
"""
AGE_OF_INFECTION = """parameters L, m
function b(a), d(a)
S' = L - m*S - S*int(b(a)*i(t, a), a, 0, inf)
diff(i(t, a), t) + diff(i(t, a), a) = -d(a)*i(t, a)
i(t, 0) = S*int(b(a)*i(t, a), a, 0, inf)
"""
forked = pytest.mark.skipif(processes.START_METHOD != "fork", reason="patches reach only a forked worker")


@pytest.mark.parametrize(
    ("text", "sets"),
    [
        (STRAINS, {"ABR", "A", "B"}),
        (FOOD_CHAIN, {"xyz", "yz", "z"}),
        (RENEWAL, {"F"}),
        (AGE_OF_INFECTION, {"i"}),
    ],
)
def test_the_states_that_can_vanish(text, sets):
    assert set(map("".join, vanishing_sets(lasalle.parse(text).model))) == sets


def test_targets_take_names_that_are_free():
    file = lasalle.parse(STRAINS + "theorem Endemic\nclaim L > 0\n")
    theorems = [target.theorem for target in targets(file)]
    assert [theorem.name for theorem in theorems] == ["disease-free", "endemic (2)", "without B", "without A"]
    assert {theorem.functional.name for theorem in theorems} == {"W"}


def test_the_output_can_be_appended_and_is_proved_there(command, sir_file):
    path = sir_file("endemic", more="# no line break ends this file")
    ran = command("find", path, "--echo")
    assert ran.status == 0
    report = lasalle.prove(path.read_text() + ran.out)
    assert [result.name for result in report] == ["endemic", "disease-free", "endemic (2)"]
    assert report.passed
    assert [len(result.theorem.own_hypotheses) for result in report] == [0, 1, 0]


def test_an_auto_theorem_gives_the_equilibrium_and_the_hypotheses(command, sir_file):
    path = sir_file(more="theorem mine\nat I = 0\nassume R0 <= 1\nlyapunov U = auto\n")
    document = json.loads(command("find", path, "--json").out)
    (record,) = document["theorems"]
    assert (record["verdict"], record["conditions"]) == ("proved", [])
    assert "assume R0 <= 1\n  lyapunov U = " in record["text"]
    assert record["text"] in document["text"]
    assert record["name"] == "mine (explicit)"
    assert "# Conclusion: The equilibrium is globally asymptotically stable" in document["text"]


@forked
def test_families_that_fail_alike_are_told_together(monkeypatch, sir_text):
    def failing(theorem, **_):
        return (Blocked(name, "no weights", (theorem.model.equations[0].right,)) for name in ("one", "two"))

    monkeypatch.setattr(finder, "find_functional", failing)
    assert str(lasalle.find(sir_text("auto"))).splitlines()[1:] == [
        '# Nothing proved for "auto": the search found no functional.',
        "# Tried one; two: no weights; at best, V' keeps positive multiples of these terms:",
        "#     Lambda - beta*S*I - mu*S",
    ]


@pytest.mark.parametrize("name", ["find", "analyse", "simulate"])
def test_a_model_without_equations_is_bad_input(command, tmp_path, name):
    path = tmp_path / "claims.lyap"
    path.write_text("parameters a\ntheorem t\nclaim a > 0\n", encoding="utf-8")
    ran = command(name, path)
    assert ran.status == 2
    assert "claims.lyap:1:1: the model has no equations" in ran.err


def test_prove_reports_what_it_found(sir_text):
    auto, unknown = lasalle.prove(sir_text("auto", "unknown"))
    assert auto.passed
    assert auto.functional.has(lasalle.prove(auto.theorem).functional)
    assert (unknown.constants, unknown.to_json()["constants"]) == ({"c": 1}, {"c": "1"})


@forked
def test_failures_are_comments_that_survive_the_time_limit(monkeypatch, command, sir_file):
    def stuck(*_, **__):
        yield Blocked("Volterra", "no weights\nfit")
        time.sleep(100)

    monkeypatch.setattr(finder, "find_functional", stuck)
    ran = command("find", sir_file(), "--timeout", 4, "--jobs", 2)
    assert ran.status == 3
    assert all(line.startswith("#") for line in ran.out.splitlines() if line)
    assert ran.out.count("time-out") == ran.out.count("# Tried Volterra: no weights fit") == 2


def test_a_time_limit_too_short_for_any_equilibrium_is_told(command, sir_file):
    ran = command("find", sir_file(), "--timeout", 1e-9)
    assert ran.status == 3
    assert "time-out" in ran.out + ran.err


@pytest.mark.parametrize(("reason", "rounds"), [("time-out", 2), ("the search found no functional", 1)])
def test_a_target_that_ran_out_of_time_gets_what_is_left(monkeypatch, sir_text, reason, rounds):
    attempted = []

    def failing(goals, *_, **__):
        attempted.extend(goal.theorem.name for goal in goals)
        return [undecided(goal.theorem, reason) for goal in goals]

    monkeypatch.setattr(hunt, "_attempt_each", failing)
    lasalle.find(sir_text())
    assert (attempted.count("disease-free"), attempted.count("endemic")) == (rounds, 2)
