"""Whatever the text, the reader gives a located error, or a file that prints and reads back."""

import re
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from symbolic.language import parse
from symbolic.language.printing import format_model, format_theorem
from symbolic.statement.errors import InputError

CASES = [
    re.findall(r"\w+|\s+|.", path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parents[1].glob("cases/*.lyap"))
]
FRAGMENTS = [
    *[
        "+",
        "-",
        "*",
        "/",
        "^",
        "**",
        "'",
        "=",
        "<=",
        ",",
        ":",
        ".",
        "_",
        "^*",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "()",
        "(t)",
        "(t,0)",
        "0",
        "1",
        "2.5",
        "1e3",
        "²",
        "½",
        "∞",
        "β",
        "∂",
        "∫",
        "√",
        "#",
        "\\",
        "\x1b",
    ],
    *[
        "S",
        "I",
        "t",
        "a",
        "d",
        "e",
        "g",
        "f",
        "k",
        "u",
        "v",
        "dt",
        "dS",
        "du",
        "inf",
        "int",
        "ln",
        "diff",
        "partial",
        "sgn",
        "between",
        "forall",
        "and",
        "auto",
        "S_star",
        "v_star",
    ],
    *[
        r"\frac",
        r"\int",
        r"\sqrt",
        r"\dot",
        r"\bar",
        r"\beta",
        r"\partial",
        r"\left",
        r"\mathrm",
        r"\ln",
        r"\int_0^1",
        r"\frac{d}{dt}",
        r"_{1}",
        r"^{*}",
    ],
    *("\n", " ", "\nlet ", "\nclaim ", "\nassume ", "\nat ", "\ntheorem ", "\nparameters ", "\nfunction "),
]
CONTEXT = "parameters a, d\nfunction f(x, y), k(x)\nlet v = S*I\nS' = -v\n"
OPENINGS = ["", "I' = ", "I' = v\ntheorem a\nat endemic\nclaim "]
SEEDED = settings(derandomize=True, max_examples=400, deadline=None, database=None)


def assert_handled(text):
    try:
        file = parse(text)
    except InputError as error:
        assert error.location.line >= 1
        assert (error.cause + error.remedy).isprintable()
        return
    again = parse("\n".join((format_model(file.model), *map(format_theorem, file.theorems))))
    assert (again.model, again.theorems) == (file.model, file.theorems)


@SEEDED
@given(
    st.sampled_from(OPENINGS), st.lists(st.sampled_from(FRAGMENTS), max_size=8), st.sampled_from(["", " "])
)
def test_fragments(opening, fragments, gap):
    assert_handled(CONTEXT + opening + gap.join(fragments))


@SEEDED
@given(
    st.sampled_from(CASES), st.lists(st.tuples(st.integers(0), st.sampled_from(["", *FRAGMENTS])), max_size=3)
)
def test_damaged_files(case, changes):
    words = list(case)
    for position, fragment in changes:
        words[position % len(words)] = fragment
    assert_handled("".join(words))


@SEEDED
@given(
    st.sampled_from(OPENINGS),
    st.text(max_size=12) | st.binary(max_size=12).map(lambda data: data.decode("utf-8", "surrogateescape")),
)
def test_any_characters(opening, text):
    assert_handled(CONTEXT + opening + text)
