"""The concrete functions that stand in for unspecified ones.

A function is a scale times one factor for each argument. Every factor is smooth and positive for
positive arguments, and those offered to kernels are nonnegative on the whole line.
"""

from collections.abc import Callable, Sequence
from functools import partial

from numeric_checks.arithmetic.nodes import ONE, Node, add, exp, multiply, number, power

Coefficient = Callable[[], Node]


def _square(x: Node) -> Node:
    return power(x, number(2))


_FACTORS: dict[str, Callable[[Node, Coefficient], Node]] = {
    "flat": lambda x, a: ONE,
    "linear": lambda x, a: x,
    "square": lambda x, a: _square(x),
    "saturating": lambda x, a: x / (ONE + a() * x),
    "crowded": lambda x, a: x,  # all such arguments share one saturating denominator
    "peaked": lambda x, a: x / (ONE + a() * _square(x)),
    "accelerating": lambda x, a: x * (ONE + a() * x),
    "sigmoid": lambda x, a: _square(x) / (ONE + a() * _square(x)),
    "rising": lambda x, a: ONE + a() * x,
    "falling": lambda x, a: ONE / (ONE + a() * x),
    "levelling": lambda x, a: (ONE + a() * x) / (ONE + x),
    "bent": lambda x, a: ONE + x * (ONE + a() * x) / (ONE + x),  # its slope goes from 1 to a
    "decaying": lambda x, a: exp(-a() * x),
    "growing": lambda x, a: exp(a() * x),
    "settling": lambda x, a: ONE + a() * exp(-x),
    "climbing": lambda x, a: ONE + a() - a() * exp(-x),
    "humped": lambda x, a: _square(x) * exp(-a() * x),
    "bell": lambda x, a: exp(-a() * _square(x)),
}

# A shape that is listed twice is drawn twice as often.
OF_KERNELS = ("flat", "decaying", "decaying", "growing", "settling", "humped", "square", "bell")
OF_AGES = ("flat", "flat", "decaying", "decaying", "settling", "climbing", "linear", "rising", "humped")
OF_STATES = (
    *("linear", "saturating", "square") * 3,
    *("flat", "crowded", "peaked", "falling") * 2,
    *("accelerating", "sigmoid", "rising", "levelling", "decaying"),
)
SIMPLEST_FIRST = (
    *("flat", "saturating", "falling", "linear", "square", "rising", "peaked"),
    *("levelling", "bent", "accelerating", "sigmoid"),
)


def concrete(shapes: Sequence[str], arguments: Sequence[Node], coefficient: Callable[[int], Node]) -> Node:
    """`coefficient(0)` is the scale, and `coefficient(i)` shapes the factor of the i-th argument."""
    factors, crowd = [coefficient(0)], [ONE]
    for position, (shape, x) in enumerate(zip(shapes, arguments, strict=True), start=1):
        factors.append(_FACTORS[shape](x, partial(coefficient, position)))
        if shape == "crowded":
            crowd.append(coefficient(position) * x)
    return multiply(factors) / add(crowd)
