"""Every verdict against a table, and against the hypotheses as the paper prints them, in mpmath."""

import csv
import random
import re
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
from mpmath import mpf

import lasalle

HERE = Path(__file__).parent
NAMES = ("H1", "H2", "H3", "H4", "H5", "H6", "H7.1", "H7.2")
STEP, NOISE = mpf(10) ** -120, mpf(10) ** -100
COORDINATES = ("S", "I", "S_star", "I_star", "S0")


def rows():
    for path in (HERE.parent / "cases" / "incidence.tsv", HERE / "functions.tsv"):
        with path.open(encoding="utf-8") as table:
            for row in csv.DictReader(table, delimiter="\t"):
                yield pytest.param(row, id=f"{row['f']} {row.get('assume', '')}".strip())


def in_python(text):
    """The tables' own text, with every number exact to the working precision."""
    text = re.sub(r"(?<![\w.])\d[\d.]*(e-?\d+)?", lambda number: f"mpf('{number[0]}')", text)
    code = compile(text.replace("^", "**").replace(" = ", " == "), "<table>", "eval")
    return lambda values: eval(code, {**vars(mpmath), **values})


def is_steep(rise):
    """The difference quotient at 0 goes on growing as the step shrinks."""
    return abs(rise(STEP**2)) / STEP**2 > 1 + 2 * abs(rise(STEP)) / STEP


def is_smooth_at(f, s, i):
    """f is 0 on the axes and positive off them, with bounded difference quotients."""
    try:
        if s and i:
            return f(s, i) > 0
        return f(s, i) == 0 and not is_steep(lambda h: f(s + h, i)) and not is_steep(lambda h: f(s, i + h))
    except ZeroDivisionError:
        return False


def is_met(name, formula, values):
    def f(s, i):
        return formula({**values, "S": s, "I": i})

    def slope(s):
        quotient = f(s, STEP**2) / STEP**2
        return 0 if abs(quotient) < 1e-40 else quotient

    s, i, s_star, i_star, s0 = (values.get(each) for each in COORDINATES)
    if name == "H1":
        return is_smooth_at(f, s, i)
    if name == "H2":
        return mpmath.sign(f(s, i_star) - f(s_star, i_star)) == mpmath.sign(s - s_star)
    if name == "H3":
        ratio = f(s, i) / f(s, i_star)
        return min(1, i / i_star) - NOISE <= ratio <= max(1, i / i_star) + NOISE
    if name == "H4":
        here = f(s_star, i_star)
        in_s, in_i = ((f(*near) - here) / STEP for near in ((s_star + STEP, i_star), (s_star, i_star + STEP)))
        return in_s > NOISE or in_i < here / i_star - NOISE
    if is_steep(lambda h: f(s, h)):
        return False
    margin = (s - s0) * (slope(s) - slope(s0)) if name in ("H5", "H7.1") else i * slope(s) - f(s, i)
    return margin > (-NOISE if name in ("H5", "H6") else NOISE)


def samples(row, parameters, count):
    generator, assumed = random.Random(1), in_python(f"({row.get('assume') or 'True'},)")
    while count:
        values = {name: mpf(10) ** generator.uniform(-3, 1) for name in COORDINATES}
        values |= {name: mpf(generator.choice((0.3, 0.5, 0.75, 1, 1.5, 2, 3))) for name in parameters}
        if all(assumed(values)):
            count -= 1
            yield values


@pytest.mark.parametrize("row", list(rows()))
def test_verdicts_match_the_table_and_high_precision_sampling(row):
    report = lasalle.check_incidence(row["f"], row.get("assume") or ())
    assert report.verdicts == {name: row[name] for name in NAMES}
    assert report.exit_status == 0
    formula = in_python(row["f"])
    with mpmath.workdps(500):
        for name, record in report.to_json()["hypotheses"].items():
            if record["verdict"] == "fails":
                exact = {key: Fraction(text) for key, text in record["witness"].items()}
                witness = {key: mpf(value.numerator) / value.denominator for key, value in exact.items()}
                assert all(in_python(f"({row.get('assume') or 'True'},)")(witness))
                assert not is_met(name, formula, witness), name
                continue
            assert record["samples"] >= 50
            for values in samples(row, report.problem.parameters, 8):
                assert is_met(name, formula, values), (name, values)
                for axes in (
                    ({"S": mpf(0)}, {"I": mpf(0)}, {"S": mpf(0), "I": mpf(0)}) if name == "H1" else ()
                ):
                    assert is_met(name, formula, values | axes), (axes, values)


@pytest.mark.parametrize(("formula", "may_fail"), [("S*I/(1 + exp(-1/I))", False), ("S*I*ln(2 - S)", True)])
def test_a_slope_that_exists_only_as_a_limit_is_no_failure(formula, may_fail):
    """The first has the slope S and lies below its tangent. The second has no value where S >= 2."""
    verdicts = lasalle.check_incidence(formula).verdicts
    assert {verdicts[name] == "fails" for name in ("H5", "H6", "H7.1", "H7.2")} == {may_fail}
