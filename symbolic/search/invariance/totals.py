"""Weighted sums of states whose growth is bounded: the whole population, or else one part after another."""

from symbolic.algebra.polynomials import NIL, UNIT, Monomial, Poly, raised
from symbolic.algebra.signs import NEGATIVE, NONPOSITIVE, POSITIVE
from symbolic.certificate.invariance import Total
from symbolic.certificate.reasons import Evident
from symbolic.checker.invariance.bounds import size_of
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.build import add, divide, power
from symbolic.statement.expressions import ZERO, Expr, Rate

MAX_PARTNERS = 12  # states added to one, to cancel what it gains

Terms = dict[Monomial, Poly]  # by their states


def find_totals(workspace: Workspace, bounded: set[str]) -> tuple[Total, ...]:
    ledger = _Ledger(workspace, bounded)
    if ledger.sizes.keys() <= bounded:
        return ()
    if whole := ledger.total(dict.fromkeys(ledger.sizes, UNIT)):
        return (whole,)
    totals: list[Total] = []
    for _ in range(2):
        for state in ledger.sizes:
            if state not in ledger.bounded and (total := ledger.around(state)):
                totals.append(total)
                ledger.bounded.update(total.states)
    return tuple(totals)


class _Ledger:
    """What each state gains and loses."""

    def __init__(self, workspace: Workspace, bounded: set[str]) -> None:
        self.algebra, self.writer, self.bounded = workspace.algebra, workspace.writer, set(bounded)
        self.sizes: dict[str, Monomial] = {}
        self.rises: dict[str, Poly] = {}
        for equation in workspace.theorem.model.equations:
            size = size_of(equation.state, workspace.theorem)
            try:
                self.rises[equation.state] = workspace.scope.value(
                    Rate(size) if equation.age else equation.right
                )
            except FAILURES:
                continue
            if equation.kind != "renewal":
                self.sizes[equation.state] = workspace.scope.value(size).first()[0]

    def _terms(self, weights: dict[str, Poly]) -> Terms:
        rise = Poly.total(weight * self.rises[state] for state, weight in weights.items())
        return rise.collect(self.algebra.varying.__contains__)

    def _is_bounded(self, key: Monomial) -> bool:
        atoms = [(self.algebra.atoms[index], exponent) for index, exponent in key]
        return all(
            a.kind == "state" and len(a.parts) == 1 and a.name in self.bounded and e > 0 for a, e in atoms
        )

    def _is_loss(self, key: Monomial, size: Poly) -> bool:
        return self.algebra.sign(size.scaled(key)).within(NONPOSITIVE)

    def around(self, state: str) -> Total | None:
        """Add to the state those that lose what it gains."""
        weights = {state: UNIT}
        while (total := self.total(weights)) is None and len(weights) <= MAX_PARTNERS:
            terms = self._terms(weights).items()
            gains = [
                (key, size)
                for key, size in terms
                if not self._is_bounded(key) and not self._is_loss(key, size)
            ]
            partner = next(filter(None, (self._partner(key, size, weights) for key, size in gains)), None)
            if partner is None:
                return None
            weights[partner[0]] = partner[1]
        return total

    def _partner(self, key: Monomial, gain: Poly, weights: dict[str, Poly]) -> tuple[str, Poly] | None:
        algebra = self.algebra
        for state in self.sizes if algebra.sign(gain) is POSITIVE else ():
            if state not in weights and {index for index, _ in key} <= self.rises[state].atoms:
                loss = self._terms({state: UNIT}).get(key, NIL)
                if algebra.sign(loss) is NEGATIVE:
                    return state, algebra.product([gain, algebra.inverse(-loss)])
        return None

    def total(self, weights: dict[str, Poly]) -> Total | None:
        algebra, write = self.algebra, self.writer.expanded
        terms = self._terms(weights)
        states, written = tuple(weights), tuple(map(self.writer.factored, weights.values()))
        if all(self._is_loss(key, size) for key, size in terms.items()):
            return Total(states, written, (ZERO,) * len(states), ZERO, Evident(write(-_sum(terms))))
        rates: list[Expr] = []
        squares: list[Expr] = []
        inflow = NIL
        for state, weight in weights.items():
            own = self.sizes[state]
            linear, crowding = terms.pop(own, NIL), -terms.get(raised(own, 2), NIL)
            if algebra.sign(linear) is POSITIVE and algebra.sign(crowding) is POSITIVE:
                # Logistic growth: a*x - b*x^2 = a^2/b - a*x - (a - b*x)^2/b.
                del terms[raised(own, 2)]
                inflow += algebra.product([linear, linear, algebra.inverse(crowding)])
                squares.append(divide(power(write(linear - crowding.scaled(own)), 2), write(crowding)))
                linear = -linear
            if algebra.sign(linear) is not NEGATIVE:
                return None
            rates.append(self.writer.factored(algebra.product([-linear, algebra.inverse(weight)])))
        losses = {key: size for key, size in terms.items() if key and self._is_loss(key, size)}
        if not all(self._is_bounded(key) for key in terms.keys() - losses.keys()):
            return None
        inflow += _sum(terms) - _sum(losses)
        return Total(
            states, written, tuple(rates), write(inflow), Evident(add(*squares, write(-_sum(losses))))
        )


def _sum(terms: Terms) -> Poly:
    return Poly.total(size.scaled(key) for key, size in terms.items())
