"""The command and the Python interface."""

import json
import math

import numpy as np
import pytest
import sympy

import lasalle
from lasalle.incidence_check import deciding
from lasalle.pipeline import processes

forking = pytest.mark.skipif(processes.START_METHOD != "fork", reason="a patch reaches only a forked worker")


def record_of(command, *arguments):
    ran = command("incidence", *arguments, "--json")
    assert (ran.status, ran.err) == (0, "")
    return json.loads(ran.out)


def statuses(record):
    return [conclusion["status"] for conclusion in record["conclusions"]]


def test_a_failure_has_a_witness_and_a_region_and_silences_its_theorem(command):
    record = record_of(command, "S*I/(1 + a*I^2)")
    assert record["format"] == 1
    assert record["hypotheses"]["H3"]["witness"] == {"S": "1", "I": "2", "I_star": "1", "a": "1"}
    assert record["hypotheses"]["H3"]["regions"] == ["f rises with I only for I < 1/sqrt(a)"]
    assert statuses(record) == ["applies"] * 4 + ["silent"] * 2
    assert "does not say that the equilibrium is unstable" in command("incidence", "S*I/(1 + a*I^2)").out


def test_standard_incidence_meets_only_the_relaxed_h1(command):
    record = record_of(command, "S*I/(S + I)")
    assert record["hypotheses"]["H1"]["witness"] == {"S": "0", "I": "0"}
    assert record["relaxed_H1"]["verdict"] == "holds"
    assert record["R0"] == "beta/(mu_I + gamma)"
    assert set(statuses(record)) == {"applies"}


def test_the_relaxed_h1_does_not_serve_if_infection_needs_no_susceptibles(command):
    record = record_of(command, "(1 + S)*I")
    assert record["relaxed_H1"]["verdict"] == "holds"
    assert set(statuses(record)) == {"silent"}


@pytest.mark.parametrize(
    ("text", "name", "conditions"),
    [
        ("S*I^p", "H3", ["p <= 1"]),
        ("S^q*I^p", "H1", ["p >= 1", "q >= 1"]),
        ("S*I^p/(1 + a*I^q)", "H3", ["q <= p", "p <= 1"]),
        ("S*I*(1 + c*I)/(1 + d*I)", "H7.2", ["c < d"]),
    ],
)
def test_a_stated_condition_suffices(command, text, name, conditions):
    assert record_of(command, text)["hypotheses"][name]["holds_for"] == conditions
    assumed = [word for condition in conditions for word in ("--assume", condition)]
    assert record_of(command, text, *assumed)["hypotheses"][name]["verdict"] == "holds"


def test_r0_does_not_reuse_the_names_in_the_formula(command):
    assert record_of(command, "beta*S*I/(1 + gamma*S)")["R0"] == "beta*S0/((1 + gamma*S0)*(mu_I + gamma1))"


@pytest.mark.parametrize("text", ["f(S, I) = β S I/(1 + c I)", r"\frac{\beta S I}{1 + c I}"])
def test_spellings(command, text):
    assert record_of(command, text)["f"] == "beta*S*I/(1 + c*I)"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["S*I/(1 + c*I"], "<formula>:1:5: this `(` is never closed"),
        ([""], "a formula is missing"),
        (["S/(1 + S)"], "does not contain I"),
        (["SI/(1 + S)"], "`SI` is read as one parameter"),
        (["S*sin(1 + I)"], "<formula>:1:3: `sin` is not supported"),
        (["a(S)*b(I)"], "`a` is not a known function"),
        (["S*I(t - 1)"], "`t` is the time"),
        (['__import__("os")'], "unexpected character"),
        (["S*I*9^9^9^9"], "larger than the limit"),
        (["S*I^p", "--assume", "q < 1"], "<assumption>:1:1: `q` is not in the formula"),
        (["S*I^p", "--assume", "p < I"], "<assumption>:1:5: an assumption restricts parameters"),
        (["S*I^p", "--assume", "p < 1", "--assume", "p >= 1"], "the assumptions are contradictory"),
        (["S*I^p", "--assume", "p = 0"], "the assumptions are contradictory"),
        (["S*I", "--plot", "figure.txt"], "unknown picture format"),
    ],
)
def test_bad_input(command, arguments, message):
    ran = command("incidence", *arguments)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


def test_a_name_that_looks_like_a_product_gets_a_warning(command):
    assert "`aI` is read as one parameter" in command("incidence", "S*I/(1 + aI)").err


def test_a_narrow_assumption_is_met_by_the_witness():
    witness = lasalle.check_incidence("S*I^p", "1.3 < p < 1.3001")["H3"].witness
    assert 1.3 < witness["p"] < 1.3001


@forking
def test_a_time_out_keeps_the_failures_and_leaves_the_rest_undecided(command, monkeypatch):
    def endless(*_):
        while True:
            pass

    monkeypatch.setattr(deciding, "prove", endless)
    ran = command("incidence", "S*I", "--json", "--timeout", 2)
    hypotheses = json.loads(ran.out)["hypotheses"]
    assert ran.status == 3
    assert hypotheses["H7.2"]["verdict"] == "fails"
    assert hypotheses["H1"] == {"verdict": "undecided", "samples": 0, "reason": "time-out after 2 s"}


@forking
def test_a_proof_that_clashes_with_a_witness_is_a_loud_error(command, monkeypatch):
    monkeypatch.setattr(deciding, "prove", lambda *_: True)
    ran = command("incidence", "S*I*exp(-I)", "--json")
    assert ran.status == 3
    assert "internal error: H3 has both a proof and a witness" in ran.err
    assert "holds" not in {each["verdict"] for each in json.loads(ran.out)["hypotheses"].values()}


def test_sympy_in_and_out():
    s, i, c, p = sympy.symbols("S I c p", positive=True)
    report = lasalle.check_incidence(c * s * i / (1 + i**p), p <= 1)
    beta, level, mu, gamma = sympy.symbols("beta S0 mu_I gamma")
    assert set(report.verdicts.values()) == {"holds"}
    assert beta * c * level / (mu + gamma) == report.R0
    assert report.f == c * s * i / (1 + i**p)
    assert report._repr_latex_().startswith(r"$$\begin{aligned}f(S, I) &= \frac{")
    with pytest.raises(lasalle.InputError, match="constant I"):
        lasalle.check_incidence(s * sympy.I)


@pytest.mark.parametrize(
    ("function", "failing"),
    [
        (lambda s, i: s * i / (1 + i), set()),
        (lambda s, i: s * i / (s + i), {"H1", "H7.1"}),
        (lambda s, i: s * i * (1 + 0.1 * i), {"H3", "H6", "H7.2"}),
        (lambda s, i: s * i * np.exp(-i), {"H3"}),
        (lambda s, i: s * i * math.exp(-i), {"H3"}),  # its underflow is no zero
        (lambda s, i: s * (1 - math.exp(-1e-6 * i)), set()),  # its rounding is no violation
        (lambda s, i: s * (math.exp(i) - 1), {"H3"}),  # a difference quotient confirms nothing
    ],
)
def test_a_python_function_can_fail_but_never_holds(function, failing):
    report = lasalle.check_incidence(function)
    assert report.verdicts == {name: "fails" if name in failing else "undecided" for name in report.verdicts}
    assert report.exit_status == 3
    assert report["H2"].samples > 1000


@pytest.mark.parametrize("thing", [lambda s: s, lambda s, i: None, 3])
def test_what_is_no_incidence_function_is_bad_input(thing):
    with pytest.raises(lasalle.InputError):
        lasalle.check_incidence(thing)


def test_the_plot_marks_the_witness_outside_the_wedge(command, tmp_path):
    assert command("incidence", "S*I*exp(-I)", "--plot", tmp_path / "h.png").status == 0
    assert (tmp_path / "h.png").read_bytes().startswith(b"\x89PNG")
    left, right = lasalle.check_incidence("S*I*exp(-I)").plot().axes
    assert "witness" not in left.get_legend_handles_labels()[1]
    (mark,) = (line for line in right.lines if line.get_label() == "witness")
    assert tuple(mark.get_xydata()[0]) == pytest.approx((2, 2 / math.e))


def test_an_assumption_may_bound_a_maximum(command):
    found = record_of(command, "S^q*I^p", "--assume", "max(p, q) <= 1")
    assert found["hypotheses"]["H3"]["verdict"] == "holds"
