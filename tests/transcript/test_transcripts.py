"""What a transcript says, and the command that writes it."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import lasalle
from lasalle.cli import main
from lasalle.transcript import narration
from lasalle.transcript.context import Context
from lasalle.transcript.gathering import gathered
from symbolic.certificate.proof import Identity
from symbolic.certificate.reasons import Cases
from symbolic.checker import Rejected
from symbolic.language import parse_expression
from symbolic.language.printing import format_expression
from symbolic.statement.expressions import ONE, Rate

CASES = Path(__file__).parents[1] / "cases"
SIR = """
parameters Lambda, beta, mu, gamma
S' = Lambda - beta*S*I - mu*S
I' = beta*S*I - (gamma + mu)*I
theorem endemic
  at endemic
  lyapunov V = S_star*g(S/S_star) + I_star*g(I/I_star)
"""


@cache
def transcript(source, theorem=None):
    return " ".join(lasalle.latex(source, theorem=theorem, fragment=True).split())


def in_order(text, *fragments):
    return re.search(".*".join(map(re.escape, fragments)), text) is not None


def test_the_steps_come_in_the_order_of_a_paper():
    assert in_order(
        transcript(SIR),
        r"S' &= \Lambda - \beta S I - \mu S",
        r"g(x) = x - 1 - \ln x",
        r"\Lambda &= \beta S^* I^* + \mu S^*, \label",
        r"V_1' &= \left(1 - \frac{S^*}{S}\right) (\Lambda - \beta S I - \mu S)",
        r"g\!\left(\frac{S^*}{S}\right)",
        "is nonnegative",
        r"\frac{(S - S^*)^2}{S",
        "The invariant set.",
        r"\(S = S^*\)",
        "Conclusion.",
        "globally asymptotically stable",
    )


def test_a_line_cites_the_identity_that_it_needs_and_no_other():
    text = transcript(SIR)
    first, second = re.findall(r"\\label\{(.*?)\}", text)[:2]
    assert rf"the equation of \(S\), and then by \eqref{{{first}}}," in text
    assert rf"the equation of \(I\), and then by \eqref{{{second}}}," in text


@pytest.mark.parametrize(
    ("file", "theorem", "fragments"),
    [
        ("seir_delay", "endemic", [r"integration by parts in \(\tau\)", "Claim (8), proved", "Assumed"]),
        ("sir_latent", "endemic", ["Leibniz"]),
        ("seir_age", "endemic", [r"\frac{\partial s(t, a)}{\partial a}", r"by parts in \(a\)"]),
        ("sir_general", "endemic", [r"\tag{H3}", r"monotone on each side of 1, and by \eqref"]),
        ("sir", "wrong weight", ["refuted", r"Counterexample.} Take \(\Lambda = ", r"\(V' \le 0\) fails"]),
        ("sir", "no such equilibrium", ["neither proved nor refuted", "no admissible equilibrium"]),
    ],
)
def test_each_kind_of_step_is_named(file, theorem, fragments):
    assert in_order(transcript(CASES / f"{file}.lyap", theorem), *fragments)


def test_found_constants_and_claims_on_the_dynamics():
    theorems = """
    theorem weights
      at endemic
      unknown c
      lyapunov V = S_star*g(S/S_star) + c*I_star*g(I/I_star)
    theorem local
      at I = 0
      assume beta*Lambda > mu*(gamma + mu)
      claim unstable
      claim limsup S + I <= Lambda/mu
    """
    text = transcript(SIR.split("theorem")[0] + theorems)
    assert in_order(text, r"chose \(c = 1\)", "is unstable", "has a zero", "limit superior", "Gronwall")


def test_an_undecided_theorem_shows_its_open_terms_and_no_proof():
    refuted = lasalle.prove(CASES / "sir.lyap")["wrong weight"]
    text = lasalle.latex(replace(refuted, verdict="undecided", counterexample=None))
    assert in_order(text.replace("\n", " "), "What is open", "was not shown:", r"g\!\left(")
    assert "Proof." not in text
    assert "Conclusion." not in text


def test_a_proof_by_cases_shows_each_case():
    result = lasalle.prove(SIR)[0]
    pivot, terms = parse_expression("beta - mu", result.theorem), result.certificate.decrease
    by_cases = replace(result.certificate, decrease=Cases(pivot, terms, terms), invariance=None)
    text = " ".join(lasalle.latex(replace(result, certificate=by_cases)).split())
    assert in_order(text, r"where \(\beta - \mu \ge 0\)", r"\ge 0.", r"Where \(\beta - \mu < 0\)", "Hence")


def test_working_that_the_checker_rejects_is_never_shown(monkeypatch):
    result = lasalle.prove(SIR)[0]
    false_line = Identity(Rate(result.functional_tree), ONE)
    monkeypatch.setattr(narration, "with_working", lambda given: replace(given, identities=(false_line,)))
    with pytest.raises(Rejected):
        narration.narrate(result)
    assert not Context(result, "t").confirms(false_line.left, false_line.right)


def test_coefficients_are_fluxes_and_not_what_elimination_leaves():
    text = transcript(CASES / "staged_hiv.lyap")
    assert r"(\mu S^* + C (1 - p) \beta_1 S^* I_2^*)" in text
    assert r"D p_1 I_2^*" in text


def test_a_quadratic_part_is_written_in_deviations():
    text = transcript(CASES / "sir_nonmonotone.lyap")
    assert r"(S - S^* + I - I^*) (-\mu_3 (I - I^*) - \mu_3 (S - S^*) - \gamma (I - I^*))" in text


def test_new_names_avoid_those_of_the_file():
    text = transcript(SIR.replace("gamma", "V1").replace("Lambda", "x"))
    assert r"V = W_1 + V_2" in text
    assert "g(u) = u - 1" in text


@pytest.mark.parametrize(
    ("raw", "neat"),
    [
        ("2*(S - S_star)/2", "S - S_star"),
        ("S_star*(1 - S_star/S)/S_star/mu", "1/mu*(1 - S_star/S)"),
        ("int(-mu*S(t - u), u, 0, gamma)", "-mu*int(S(t - u), u, 0, gamma)"),
        ("(mu*S + beta*S*I)/S - mu + int(u, u, mu, mu)", "beta*I"),
        ("mu*(S + I + gamma)", "mu*(S + I + gamma)"),
    ],
)
def test_raw_derivatives_are_gathered(raw, neat):
    assert format_expression(gathered(parse_expression(raw, lasalle.parse(SIR).theorems[0]))) == neat


def test_a_long_proof_breaks_across_lines_and_pages(flaws_of):
    stages = range(1, 31)
    text = "\n".join(
        [
            f"parameters L, mu, {', '.join(f'b{i}, d{i}, k{i}' for i in stages)}",
            f"x' = L - mu*x + {' + '.join(f'b{i}*y{i}' for i in stages)}",
            *(f"y{i}' = k{i} - d{i}*y{i}" for i in stages),
            "theorem inflows\n at endemic",
            f"lyapunov V = {' + '.join(f'y{i}_star*g(y{i}/y{i}_star)' for i in stages)}",
        ]
    )
    document = lasalle.latex(text)
    assert "Statement, proved" in document
    assert flaws_of(document) == []


def test_titles_and_labels_stay_text_in_the_pdf(tmp_path, tex):
    awkward = r"50% of a_b & $5 \input{secret} β"
    source = tmp_path / "model.lyap"
    source.write_text(
        f"title {awkward}\nsource {awkward}{SIR.replace('theorem endemic', f'theorem {awkward}')}"
    )
    assert main(["latex", str(source), "-o", str(tmp_path / "out.tex"), "--pdf"]) == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["model.lyap", "out.pdf", "out.tex"]
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")
    assert r"\input" not in (tmp_path / "out.tex").read_text()


def test_without_tex_the_source_is_kept_and_the_remedy_given(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["latex", str(CASES / "predator_prey.lyap"), "-o", str(tmp_path / "out.tex"), "--pdf"]) == 2
    assert "texlive-latex-base" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["out.tex"]


def test_a_fragment_goes_to_standard_output(capsys):
    assert main(["latex", str(CASES / "predator_prey.lyap"), "--fragment"]) == 0
    text = capsys.readouterr().out
    assert "constant along solutions" in text
    assert r"\documentclass" not in text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--pdf"], "needs a name"),
        (["--theorem", "nope"], "no theorem is named"),
        (["-o", "SELF"], "overwrite"),
    ],
)
def test_bad_options_end_with_status_2(options, words, tmp_path, capsys):
    source = tmp_path / "model.lyap"
    source.write_text(SIR)
    assert main(["latex", str(source), *(option.replace("SELF", str(source)) for option in options)]) == 2
    assert words in capsys.readouterr().err
    assert source.read_text() == SIR
