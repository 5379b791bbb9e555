"""A kernel's integral with a survival factor is at most its integral without one."""

from collections.abc import Iterable, Iterator
from itertools import permutations

from symbolic.algebra.polynomials import UNIT, Poly, over
from symbolic.algebra.signs import NONNEGATIVE
from symbolic.certificate.reasons import Evident
from symbolic.search.situation import Situation
from symbolic.search.workspace import Fact, fact_of
from symbolic.statement.build import multiply, subtract
from symbolic.statement.expressions import ONE, Integral

MAX_INTEGRALS = 12


def discount_facts(situation: Situation, atoms: Iterable[int]) -> Iterator[Fact]:
    """Between the constant integrals among these atoms and those that an equation has given a value."""
    algebra, writer = situation.algebra, situation.writer
    own = [i for i in atoms if algebra.atoms[i].kind == "integral" and not algebra.is_moving(i)]
    solved = [i for i in algebra.solved if own and algebra.atoms[i].kind == "integral"]
    for whole, part in permutations(list(dict.fromkeys(own + solved))[:MAX_INTEGRALS], 2):
        (bound, larger), (other, smaller) = algebra.atoms[whole].parts, algebra.atoms[part].parts
        discount = Poly({over(smaller.first()[0], larger.first()[0]): 1})
        if bound != other or not discount.atoms <= algebra.exponentials:
            continue
        if algebra.sign(UNIT - discount).within(NONNEGATIVE):
            wanted, low, high = algebra.bound_by(whole)
            variable = algebra.variable(situation.fresh(wanted), low, high)
            weight, share = (
                writer.expanded(algebra.substitute(poly, {min(bound.atoms): Poly.atom(variable)}))
                for poly in (larger, discount)
            )
            body = multiply(weight, subtract(ONE, share))
            lost = Integral(body, algebra.spelling[variable], writer.expanded(low), writer.expanded(high))
            if fact := fact_of(Evident(lost), situation.judge):
                yield fact
