"""Printed text reads back to the same meaning."""

import subprocess
import sys
from fractions import Fraction
from math import prod
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symbolic.language import load, parse, parse_expression
from symbolic.language.printing import format_expression, format_model, format_theorem
from symbolic.statement.expressions import (
    ONE,
    TIME,
    ZERO,
    Apply,
    Call,
    Derivative,
    Integral,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Rate,
    State,
    Steady,
    Sum,
    Symbol,
)
from symbolic.statement.trees import children, free_names, has_state

ROOT = Path(__file__).parents[2]
(THEOREM,) = parse(
    """
    parameters a, b, c, e
    function f(x, y)
    S' = -S
    let v(x) = x*S
    theorem any
      at endemic
      lyapunov V = S
    """
).theorems
a, b, S = Symbol("a"), Symbol("b"), State("S", TIME, None)
SEEDED = settings(derandomize=True, max_examples=200, deadline=None, database=None)


def arithmetic(trees):
    several = st.lists(trees, min_size=2, max_size=3).map(tuple)
    return st.one_of(
        several.map(Sum),
        several.map(Product),
        trees.map(Negation),
        st.builds(lambda top, bottom: Quotient(top, Sum((a, bottom))), trees, trees),
        st.builds(Quotient, trees, st.sampled_from([b, Product((a, b)), Quotient(a, b), Negation(b)])),
        st.builds(Power, trees, st.sampled_from([Number(Fraction(2)), ONE])),
    )


def calculus(trees):
    return st.one_of(
        arithmetic(trees),
        st.builds(lambda exponent: Power(a, Apply("ln", Quotient(b, Sum((a, exponent))))), trees),
        st.builds(Apply, st.sampled_from(["ln", "exp", "sqrt", "g"]), trees),
        st.builds(Call, st.just("f"), st.tuples(trees, trees), st.sampled_from([(), (1,), (1, 2)])),
        st.builds(Integral, trees, st.just("u"), trees, trees),
        st.builds(Derivative, trees, st.just("u"), trees),
        st.builds(lambda delay: State("S", Sum((TIME, Negation(delay))), None), trees),
        trees.map(Rate),
    )


def value(node):
    parts = [value(part) for part in children(node)]
    match node:
        case Number(number):
            return number
        case Symbol(name):
            return {"a": Fraction(1009, 101), "b": Fraction(103, 107)}[name]
        case Sum():
            return sum(parts)
        case Negation():
            return -parts[0]
        case Quotient():
            return parts[0] / parts[1]
        case Power():
            return parts[0] ** parts[1]
    return prod(parts)


LEAVES = [a, b, S, Steady("S", None), ONE, Number(Fraction(1, 8)), Number(Fraction(3, 10**30))]


@SEEDED
@given(st.recursive(st.sampled_from(LEAVES), calculus, max_leaves=8))
def test_exact_text_reads_back_as_the_same_tree(tree):
    assert parse_expression(format_expression(tree, exact=True), THEOREM) is tree


@SEEDED
@given(
    st.recursive(st.just(b) | st.fractions(-3, 3, max_denominator=9).map(Number), arithmetic, max_leaves=8)
)
def test_any_tree_keeps_its_value(tree):
    for exact in (False, True):
        assert value(parse_expression(format_expression(tree, exact=exact), THEOREM)) == value(tree)


@pytest.mark.parametrize(
    "text",
    [
        *("a - (b + c)", "-a*b + c", "a*(-b)", "a/(b*c)", "a/b*c", "(a/b)^2", "(a^b)^c", "a^(-1)", "(-a)^2"),
        *(
            "(e)^(-a)",
            "e^2",
            "V'",
            "(g(S/S_star))'",
            "v(a)*S(t - b)",
            "partial(v, 1)(a)",
            "int(S(u), u, -inf, t)",
        ),
    ],
)
def test_brackets_are_minimal(text):
    assert format_expression(parse_expression(text, THEOREM)) == text


def test_numbers_that_the_engine_builds():
    half, huge = Number(Fraction(-1, 2)), Number(Fraction(7**6000))
    assert format_expression(Sum((a, half, Power(half, half)))) == "a - 1/2 + (-1/2)^(-1/2)"
    assert value(parse_expression(format_expression(huge), THEOREM)) == 7**6000


def test_a_bound_variable_does_not_hide_a_state():
    text = format_expression(Integral(Product((S, Symbol("S"))), "S", ZERO, ONE))
    tree = parse_expression(text, THEOREM)
    assert has_state(tree)
    assert tree.variable in free_names(tree.body)


def test_the_built_in_g_survives_a_g_of_the_file():
    (theorem,) = parse("parameters g\ntheorem any\nclaim volterra(g) >= 0").theorems
    assert format_expression(Apply("g", ONE), theorem) == "volterra(1)"
    assert "claim volterra(g) >= 0" in format_theorem(theorem)


@pytest.mark.parametrize(
    "path",
    sorted([*ROOT.glob("tests/cases/*.lyap"), *ROOT.glob("proofs/*/*.lyap")]),
    ids=lambda path: path.stem,
)
def test_files_read_back(path):
    file = load(path)
    again = parse("\n".join((format_model(file.model), *map(format_theorem, file.theorems))))
    assert (again.model, again.theorems) == (file.model, file.theorems)


def test_printing_does_not_import_the_parser():
    code = "import sys, symbolic.language.printing; sys.exit('lark' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
