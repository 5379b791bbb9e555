"""The stored form: what is written is read back, and nothing else is."""

import json
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symbolic.certificate import storage
from symbolic.certificate.decoding import Decoder, Malformed
from symbolic.certificate.encoding import Encoder
from symbolic.certificate.proof import Certificate, Identity, Lemma, Relations, Solve, SteadyState
from symbolic.certificate.reasons import Cases, Evident, Hypothesis, Increasing, Integrate, Plus, Supposed
from symbolic.language import parse, parse_expression
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import ONE, TIME, ZERO, Apply, Expr, Named, Number, Product, Symbol
from symbolic.statement.trees import at_time, unnamed

(THEOREM,) = parse(
    """
    title Ränder
    parameters a, b, g
    function f(x)
    let h(x) = x*S
    S' = a - b*f(S)
    theorem any
      at endemic
      assume H1: forall x: f(x) <= x
      lyapunov V = (S - S_star)^2
      claim V' <= 0 = 0
    """
).theorems


def read(text, *variables):
    return parse_expression(text, THEOREM, variables)


# It has one of each kind of field; it is not meant to be a proof.
SAMPLE = Certificate(
    THEOREM,
    steps=(
        Solve(SteadyState("S"), read("a")),
        Lemma(Hypothesis(0, 0, (Symbol("y"),), read("t - b"), True), ("y",)),
    ),
    minimum=Integrate("u", ZERO, ONE, Evident(read("u*volterra(S(t - u))", "u"))),
    decrease=Cases(read("a - b"), Supposed(read("a - b")), Plus(())),
    claims=(Relations((Evident(read("h(0.5)")), None)),),
    identities=(Identity(read("V'"), read("2*(S - S_star)*S'")),),
)
TEXT = storage.dumps([SAMPLE])


def stored(reason):
    return storage.loads(storage.dumps([Certificate(THEOREM, minimum=reason)]))[0].minimum


def test_round_trip():
    assert storage.loads(TEXT) == [SAMPLE]
    assert storage.loads(storage.dumps([])) == []


def test_the_text_is_readable():
    document = json.loads(TEXT)
    (entry,) = document["certificates"]
    assert document["format"] == 1
    assert entry["theorem"][:2] == ["title Ränder", "parameters a, b, g"]
    assert entry["steps"][0] == {
        "rule": "Solve",
        "equation": {"rule": "SteadyState", "state": "S"},
        "unknown": "a",
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files(encoding, tmp_path):
    (tmp_path / "proof.json").write_text(TEXT, encoding=encoding)
    assert storage.load(str(tmp_path / "proof.json")) == [SAMPLE]


def test_a_name_that_would_be_misread_is_written_out():
    earlier = at_time(read("h(S)"), read("t - b"))
    assert unnamed(stored(Evident(earlier)).expression) is unnamed(earlier)
    assert stored(Evident(Named("undeclared", (), read("a")))).expression is read("a")


@pytest.mark.parametrize("variable", ["S", "f", "g", "a"])
def test_a_bound_variable_hides_nothing(variable):
    function = Product((Symbol(variable), read("f(S)"), Apply("g", ONE)))
    reason = stored(Increasing(variable, function, read("S"), ONE, Evident(ONE)))
    assert reason.function is Product((Symbol(reason.variable), *function.factors[1:]))
    assert reason.point is read("S")


@dataclass(frozen=True)
class NewRule:
    pair: tuple[str, Expr]
    side: Literal["left", "right"]
    variables: tuple[str, ...]
    inner: "NewRule | None" = None


def test_a_new_rule_needs_no_code():
    inner = NewRule(("b", Symbol("z")), "right", ())
    rule = NewRule(("a", Product((Symbol("z"), TIME, Number(Fraction(1, 4))))), "left", ("z",), inner)
    data = Encoder(THEOREM).members(rule, {})
    assert Decoder(THEOREM, "").rule(NewRule, data, "", (), 0) == rule
    for field, value in (("side", "up"), ("pair", ["a"]), ("variables", [])):
        with pytest.raises(Malformed):
            Decoder(THEOREM, "").rule(NewRule, data | {field: value}, "", (), 0)


def nested(depth):
    reason = '{"rule": "Plus", "terms": [' * depth + "]}" * depth
    return storage.dumps([Certificate(THEOREM)]).replace('"minimum": null', f'"minimum": {reason}')


MALFORMED = {
    "empty": ("", "JSON is broken"),
    "cut short": (TEXT[:-40], "JSON is broken"),
    "a list": ("[]", "not an object"),
    "new format": (TEXT.replace('"format": 1', '"format": 2'), "format 2 is unknown"),
    "true as format": (TEXT.replace('"format": 1', '"format": true'), "whole number"),
    "float": (TEXT.replace('"index": 0', '"index": 0.0'), "floating-point"),
    "NaN": (TEXT.replace('"index": 0', '"index": NaN'), "floating-point"),
    "long integer": (TEXT.replace('"index": 0', '"index": ' + "9" * 5000), "too long"),
    "bool for int": (
        TEXT.replace('"index": 0', '"index": false'),
        r"steps\[1\].reason.index must be an integer",
    ),
    "int for bool": (TEXT.replace("true", "1"), "must be true or false"),
    "number for text": (TEXT.replace('"low": "0"', '"low": 0'), "an expression in a string"),
    "key twice": (TEXT.replace('"index": 0', '"index": 0, "index": 0'), "stands twice"),
    "unknown key": (TEXT.replace('"index": 0', '"index": 0, "note": 0'), "unknown key `note`"),
    "missing key": (TEXT.replace('"part": 0,', ""), "lacks the key `part`"),
    "outer key": (TEXT.replace('"format": 1', '"format": 1, "proved": true'), "nothing else"),
    "unknown rule": (TEXT.replace("Supposed", "Trusted"), "one of Evident"),
    "rule out of place": (TEXT.replace("Supposed", "Identity"), "one of Evident"),
    "unbound name": (TEXT.replace('"variable": "u"', '"variable": "w"'), "unknown name `u`"),
    "bad variable": (TEXT.replace('"variable": "u"', '"variable": "u + 1"'), "must hold names"),
    "code": (TEXT.replace('"low": "0"', '"low": "open(1)"'), "unknown function"),
    "tower": (TEXT.replace('"low": "0"', '"low": "9^9^9^9"'), "exponent"),
    "escape": (TEXT.replace('"state": "S"', r'"state": "\u001b[2J"'), "control character"),
    "hidden line": (TEXT.replace("at endemic", r"at endemic\nassume 0 > 1"), "lines of text"),
    "broken theorem": (TEXT.replace("a - b*f(S)", "a - c*f(S)"), r"theorem\[4\]: unknown name"),
    "two theorems": (TEXT.replace('"theorem any"', '"theorem none", "theorem any"'), "exactly one theorem"),
    "many values": ("[" + "0," * 2_000_000 + "0]", "more values"),
    "deep JSON": ("[" * 200_000, "nested deeper"),
    "deep rules": (nested(450), "nested deeper"),
}


@pytest.mark.parametrize(("text", "words"), MALFORMED.values(), ids=MALFORMED)
def test_malformed(text, words):
    with pytest.raises(InputError, match=f"^proof.json:.*{words}"):
        storage.loads(text, "proof.json")


def test_size_and_depth():
    assert storage.loads(storage.dumps(storage.loads(nested(300))))[0].minimum.terms
    with pytest.raises(InputError, match="larger than the limit"):
        storage.loads(" " * (storage.MAX_BYTES + 1))


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.integers(0, len(TEXT)), st.integers(0, 3), st.text("\"\\{}[],: -01Sau()'^", max_size=3))
def test_damaged_text_is_refused_or_read(start, length, inserted):
    try:
        certificates = storage.loads(TEXT[:start] + inserted + TEXT[start + length :])
    except InputError as error:
        assert error.cause.isprintable()
    else:
        assert storage.loads(storage.dumps(certificates)) == certificates
