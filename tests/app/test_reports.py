from dataclasses import replace

import lasalle
from lasalle.reports.terminal import describe_result
from lasalle.results import Result
from lasalle.wording import justify
from symbolic.certificate.proof import Certificate
from symbolic.certificate.reasons import Cases, Evident, Hypothesis, Plus, Times
from symbolic.language import parse_expression


def result_of(theorem, decrease):
    return Result(theorem, "proved", certificate=Certificate(theorem, decrease=decrease))


def evident(text, theorem):
    return Evident(parse_expression(text, theorem))


def test_the_printed_decomposition_can_be_pasted_as_a_claim(sir_theorem, sir_text):
    lines = str(lasalle.prove(sir_theorem("threshold"))).splitlines()
    claim = "\n".join(line for line in lines if "#" in line)
    assert lasalle.prove(sir_text("threshold", more=f"claim {claim}\n")).passed


def test_both_cases_are_shown_and_the_first_is_the_derivative(sir_theorem):
    theorem = sir_theorem("endemic")
    pivot = parse_expression("mu - gamma", theorem)
    result = result_of(theorem, Cases(pivot, evident("S + I", theorem), evident("mu*g(S)", theorem)))
    text = " ".join(str(result).split())
    assert "Where mu - gamma >= 0: V' = - (S + I) #" in text
    assert "Where mu - gamma < 0: V' = - mu*g(S) # g is nonnegative" in text
    assert result.to_json()["derivative"] == "-(S + I)"


def test_long_sums_are_abridged_in_the_terminal_only(sir_theorem):
    theorem = sir_theorem("endemic")
    result = result_of(theorem, Plus(tuple(evident(f"g(S^{n})", theorem) for n in range(2, 52))))
    assert str(result).count("g(S^") == 10
    assert "40 more" in str(result)
    assert describe_result(result, full=True).count("g(S^") == 50
    assert result.to_json()["derivative"].count("g(S^") == 50


def test_an_empty_sum_is_zero(sir_theorem):
    result = result_of(sir_theorem("endemic"), Plus(()))
    assert "V' = 0\n" in str(result)
    assert result.to_json()["derivative"] == "0"


def test_what_is_assumed_and_concluded_is_shown(sir_theorem):
    result = replace(
        result_of(sir_theorem("endemic"), Plus(())), assumed=("a", "b"), conclusion="It is stable."
    )
    assert str(result).endswith("{V' = 0}: undecided.\n    Conclusion: It is stable.\n    Assumed: a; b.")


def test_each_ground_is_given_once(sir_theorem):
    theorem = sir_theorem("threshold")
    reason = Times((evident("(S - 1)^2*I^2", theorem), Hypothesis(0), Hypothesis(0)))
    assert justify(reason, theorem) == ("a square", "; ", "by ", theorem.hypotheses[0])
    assert justify(evident("I^2", theorem), theorem) == ("every factor is nonnegative",)


def test_the_derivative_pastes_back_where_g_is_a_parameter():
    text = "parameters a, g\nx' = a - g*x\ntheorem t\nat endemic\nlyapunov V = x - x_star*ln(x)\n"
    derivative = lasalle.prove(text)[0].to_json()["derivative"]
    assert lasalle.prove(f"{text}claim V' = {derivative}\n").passed


def test_a_long_sum_inside_a_term_is_abridged(sir_theorem):
    theorem = sir_theorem("endemic")
    weight = " + ".join(f"mu^{n}" for n in range(2, 40))
    result = result_of(theorem, evident(f"({weight})*g(S)", theorem))
    assert "(mu^2 + mu^3 + ... + mu^39)*g(S)" in str(result)
    assert weight in result.to_json()["derivative"]


def test_a_rounded_counterexample_says_so():
    (result,) = lasalle.prove("x' = 1 - x - x^3\ntheorem t\nat endemic\nclaim x_star > 0.7\n")
    example = result.to_json()["counterexample"]
    assert (example["rounded"], example["values"]["x_star"]) == (True, "0.68232780382801932737")
    for text in (str(result), lasalle.latex(result)):
        assert "rounded" in text
        assert "0.68232780" in text
