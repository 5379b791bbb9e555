"""Which argument proves which claim."""

from symbolic.certificate.local import (
    Argument,
    Characteristic,
    Dominant,
    Existence,
    NegativeMinor,
    RealRoot,
    Stable,
)
from symbolic.checker.local.dominance import check_dominant
from symbolic.checker.local.existence import check_existence
from symbolic.checker.local.spectrum import check_characteristic, check_negative_minor, check_real_root
from symbolic.checker.local.stability import check_stable
from symbolic.checker.rejection import Rejected
from symbolic.checker.rules import Judge
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Claim, Property


def check_argument(claim: Claim, argument: Argument, theorem: Theorem, judge: Judge) -> None:
    """`judge` knows the `premises` of the claim, and `theorem` is the one that makes it."""
    match claim, argument:
        case Property(kind="exists"), Existence() as existence:
            check_existence(existence, theorem, judge)
        case Property(kind="characteristic", variable=str(z), expressions=(right,)), Characteristic(factor):
            check_characteristic(z, right, factor, judge)
        case Property(kind="locally stable"), Stable() as stable:
            check_stable(stable, judge)
        case Property(kind="locally stable"), Dominant() as dominant:
            check_dominant(dominant, judge)
        case Property(kind="unstable"), RealRoot() as root:
            check_real_root(root, judge)
        case Property(kind="unstable"), NegativeMinor() as minor:
            check_negative_minor(minor, judge)
        case _:
            raise Rejected("the proof is not of this kind of claim")
