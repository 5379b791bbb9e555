"""The rule of diagonal dominance rejects a false instance of each of its conditions."""

from dataclasses import replace

import pytest

from symbolic.certificate.local import Dominant, Feedback, Moduli, Row
from symbolic.certificate.proof import Certificate, Local
from symbolic.certificate.reasons import Evident
from symbolic.checker import Rejected, check
from symbolic.language import parse, parse_expression


class Pair:
    """Two states that feed each other: u' = gain*v(t - h) - u, and v' = u - v unless another is given."""

    def __init__(self, gain, second="v' = u - v"):
        lines = ["parameters h", f"u' = {gain}*v(t - h) - u", second, "theorem t", "at u = 0, v = 0"]
        (self.theorem,) = parse("\n".join([*lines, "claim locally stable"])).theorems
        self.gain = gain

    def __call__(self, text):
        return parse_expression(text, self.theorem, ("z",))

    def row(self, state, transform, slack, weight="1", lead="z + 1"):
        terms = Moduli((), (Feedback(self(transform)),), Evident(self(slack)))
        return Row(state, self(weight), self(lead), terms, ("v" if state == "u" else "u",))

    def rows(self, slack):
        return self.row("u", f"{self.gain}*exp(-z*h)/(z + 1)", slack), self.row("v", "1/(z + 1)", "0")

    def check(self, *rows):
        return check(Certificate(self.theorem, (), claims=(Local((), Dominant("z", (), rows)),))).complete

    def rejects(self, cause, *rows):
        with pytest.raises(Rejected, match=cause):
            self.check(*rows)


def test_a_balanced_row_must_follow_one_that_feeds_it():
    pair = Pair("(1/2)")
    assert pair.check(*pair.rows("1/2"))
    pair.rejects("may sum to 1", *reversed(pair.rows("1/2")))


def test_some_row_must_be_strict():
    pair = Pair("1")
    pair.rejects("may sum to 1", *pair.rows("0"))


def test_a_short_term_that_may_be_zero_makes_no_row_strict():
    pair = Pair("0", "v' = v(t - h) - v")
    terms = Moduli((), (Feedback(pair("0")), Feedback(pair("exp(-z*h)/(z + 1)"))), Evident(pair("0")))
    pair.rejects("may sum to 1", pair.rows("1")[0], Row("v", pair("1"), pair("z + 1"), terms, ("u", "v")))


def test_the_moduli_may_not_exceed_the_diagonal():
    pair = Pair("2")
    pair.rejects("sum of the moduli", *pair.rows("1"))


def test_each_state_needs_one_row():
    pair = Pair("(1/2)", "v' = v")
    first, _ = pair.rows("1/2")
    pair.rejects("needs one row", first)
    pair.rejects("needs one row", first, first)


def test_a_row_must_be_that_of_the_matrix():
    pair = Pair("2")
    first, second = pair.rows("1")
    pair.rejects("not the row of u", pair.row("u", "exp(-z*h)/(2*(z + 1))", "1/2"), second)
    silent = replace(first, terms=Moduli((), (), Evident(pair("1"))), columns=())
    pair.rejects("not the row of u", silent, second)
    pair.rejects("needs one column", replace(first, columns=()), second)
    pair.rejects("needs one column", replace(first, columns=("w",)), second)


def test_a_weight_is_a_positive_constant():
    pair = Pair("2")
    first, second = pair.row("u", "0", "1"), pair.rows("1")[1]
    pair.rejects("domain", first, replace(second, weight=pair("0")))
    pair.rejects("constant varies", first, replace(second, weight=pair("z")))


def test_a_lead_has_no_root():
    pair = Pair("0", "v' = v")
    pair.rejects("may have a root", pair.rows("1")[0], pair.row("v", "0", "1", lead="z - 1"))


def test_a_term_must_be_greatest_at_zero():
    pair = Pair("0", "v' = v")
    terms = Moduli((Feedback(pair("-2/(z + 1)")),), (), Evident(pair("3")))
    pair.rejects("domain|Laplace", pair.rows("1")[0], Row("v", pair("1"), pair("z + 1"), terms, ("v",)))


def test_dominance_is_refused_for_a_neutral_equation():
    pair = Pair("0", "v(t) = v(t - h)/2")
    pair.rejects("neutral type", *pair.rows("1"))
