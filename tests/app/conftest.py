import pytest

import lasalle

SIR = """\
title SIR
parameters Lambda, beta, mu, gamma
S' = Lambda - beta*S*I - mu*S
I' = beta*S*I - (gamma + mu)*I
let R0 = beta*Lambda/(mu*(gamma + mu))
"""
VOLTERRA = "lyapunov V = S_star*g(S/S_star) + I_star*g(I/I_star)"
THEOREMS = {
    "endemic": f"at endemic\n{VOLTERRA}",
    "threshold": "at disease-free\nassume T: R0 <= 1\nlyapunov V = S_star*g(S/S_star) + I",
    "wrong": "at endemic\nlyapunov V = S_star*g(S/S_star) + 2*I_star*g(I/I_star)",
    "vacuous": f"at endemic\nassume R0 < 1\n{VOLTERRA}",
    "claims": f"at endemic\n{VOLTERRA}\nclaim true: S_star = (gamma + mu)/beta\nclaim false: I_star = 1",
    "auto": "at endemic\nlyapunov V = auto",
    "unknown": "at endemic\nunknown c\nlyapunov V = S_star*g(S/S_star) + c*I_star*g(I/I_star)",
    "nowhere": "at S = 1, I = 0\nlyapunov V = I",
}


@pytest.fixture
def sir_text():
    """The SIR model with the named theorems, and then any further lines."""

    def text(*names, more=""):
        return SIR + "".join(f"theorem {name}\n{THEOREMS[name]}\n" for name in names) + more

    return text


@pytest.fixture
def sir_file(sir_text, tmp_path):
    def write(*names, more=""):
        path = tmp_path / "sir.lyap"
        path.write_text(sir_text(*names, more=more), encoding="utf-8")
        return path

    return write


@pytest.fixture
def sir_theorem(sir_text):
    return lambda name, more="": lasalle.parse(sir_text(name, more=more)).theorems[0]
