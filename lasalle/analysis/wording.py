"""A few words on how a claim about the equilibrium was proved."""

from symbolic.certificate.local import Dominant, Existence, Moduli, NegativeMinor, RealRoot, Slopes, Stable
from symbolic.certificate.proof import Local, Relations


def method_of(proof: Local) -> str | None:
    match proof.argument:
        case Existence(crossing=crossing):
            return "by the intermediate value theorem" if crossing else "in closed form"
        case Stable(factors=factors) if any(isinstance(factor, Moduli) for factor in factors):
            return "by a comparison of moduli"
        case Stable():
            return "by the Routh-Hurwitz criterion"
        case Dominant():
            return "by diagonal dominance"
        case RealRoot():
            return "by a positive characteristic root"
        case NegativeMinor():
            return "by a negative Hurwitz minor"
        case Relations() if any(isinstance(step, Slopes) for step in proof.steps):
            return "from the slopes that the hypotheses allow"
    return None
