"""A short statement that is too large to multiply out is refused by name."""

import json
from functools import reduce

import pytest

from symbolic.algebra import budget
from symbolic.checker import PastLimit, Rejected
from symbolic.language import parse
from symbolic.search import propose
from symbolic.statement.errors import InputError

NAMES = [f"q{index}" for index in range(30)]
MODEL = f"parameters x, y, z, {', '.join(NAMES)}; S' = x - S"
WORK = "limit on work"


@pytest.mark.parametrize(
    ("expression", "limit"),
    [
        ("*".join(f"(S + {name})" for name in NAMES), WORK),
        (" + ".join(f"1/(S + {name})" for name in NAMES), WORK),
        (reduce(lambda inner, name: f"1/({name} + {inner})", NAMES * 2, "S"), WORK),
        (reduce(lambda inner, _: f"partial({inner}, w, w)", NAMES, "exp(w^2)/(1 + w)"), WORK),
        ("(x + y + z)^500", WORK),
        ("exp(1e30*ln(1 + x))", WORK),
        ("exp(1e30*ln(2))", "a coefficient passes the limit"),
        ("1/(exp(1e30*x) + exp(x) + 1)", "limit on its degrees"),
        ("1/(x^100 + y^100 + z^100)", "limit on its degrees"),
    ],
    ids=lambda text: text[:24],
)
def test_the_checker_stops_at_a_limit(checked, monkeypatch, expression, limit):
    monkeypatch.setattr(budget, "MAX_WORK", budget.MAX_WORK // 20)
    with pytest.raises(PastLimit, match=limit):
        checked(f"claim forall w: {expression} = 1", model=MODEL)
    assert checked("claim (x + y)^2 = x^2 + 2*x*y + y^2", model=MODEL).complete


def test_a_division_that_fails_is_not_carried_out(checked):
    top = " + ".join(f"{name}^8" for name in NAMES)
    with pytest.raises(Rejected, match="two sides differ"):
        checked(f"claim ({top})/({' + '.join(NAMES)}) = 1", model=MODEL)


def test_past_a_limit_both_commands_report_bad_input(command, tmp_path):
    lines = ["parameters x, y, z", "theorem huge", "claim (x + y + z)^500 = 1"]
    proof = {"rule": "Relations", "reasons": [None]}
    certificate = {"theorem": lines, "steps": [], "minimum": None, "decrease": None, "claims": [proof]}
    (tmp_path / "huge.lyap").write_text("\n".join(lines))
    (tmp_path / "huge.json").write_text(
        json.dumps({"format": 1, "certificates": [{**certificate, "identities": []}]})
    )
    proving, replaying = command("prove", tmp_path / "huge.lyap"), command("recheck", tmp_path / "huge.json")
    assert (proving.status, replaying.status) == (2, 2)
    assert "huge.lyap:3:1: too large" in proving.err
    assert WORK in proving.err and WORK in replaying.err


PRODUCT = "*".join(f"(S + {name})" for name in NAMES)
MANY_STATES = [f"x{index}' = 1 - x{index}" for index in range(30)]


@pytest.mark.parametrize(
    ("more_equations", "last_line"),
    [
        (MANY_STATES, f"claim {PRODUCT} = 1"),
        ([], f"claim ({PRODUCT})' = 1"),
        ([f"I' = 1 - I*(S + {' + '.join(NAMES)})^2"], f"lyapunov V = (I + {' + '.join(NAMES[:20])})^3"),
    ],
    ids=["large model", "derivative in a claim", "derivative of the functional"],
)
def test_the_line_that_passes_a_limit_is_named(monkeypatch, more_equations, last_line):
    monkeypatch.setattr(budget, "MAX_WORK", budget.MAX_WORK // 20)
    monkeypatch.setattr(budget, "WORK_PER_STATE", 0)
    lines = [*MODEL.split("; "), *more_equations, "theorem huge", "at endemic", last_line]
    with pytest.raises(InputError, match=f":{len(lines)}:1: too large"):
        propose(parse("\n".join(lines)).theorems[0])
