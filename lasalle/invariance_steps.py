"""LaSalle's step in words and expressions, for a report to set in its own way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lasalle.wording import Phrase
from symbolic.certificate import invariance as rules
from symbolic.certificate.invariance import Deduction
from symbolic.certificate.meaning import terms_of
from symbolic.certificate.proof import Certificate
from symbolic.certificate.reasons import Cases, Hypothesis, Increasing, Reason, Times
from symbolic.statement.build import subtract
from symbolic.statement.expressions import ONE, TIME, ZERO, Expr, Symbol
from symbolic.statement.model import Theorem
from symbolic.statement.trees import has_state


@dataclass(frozen=True)
class Sentence:
    """`words`, then the equality left = right if there is one, then a full stop."""

    words: Phrase
    equality: tuple[Expr, Expr] | None = None


def narrate_invariance(certificate: Certificate) -> list[list[Sentence]]:
    """A paragraph for each case of the parameters; none if the invariant set is undecided."""
    if certificate.invariance is None or certificate.decrease is None:
        return []
    opening = Sentence(
        ("Take a bounded solution, defined for all real ", TIME, ", on which the derivative is zero")
    )
    paragraphs = []
    for case, steps in zip(
        _cases(terms_of(certificate.decrease)), certificate.invariance.arguments, strict=True
    ):
        lead = [Sentence(("Let", *case[1:]))] if case else []
        ending = Sentence(("So this solution is the equilibrium",))
        paragraphs.append([*lead, *_sentences(steps, [], certificate.theorem), ending])
    paragraphs[0].insert(0, opening)
    return paragraphs


def _cases(terms: tuple[Reason, ...]) -> Iterator[Phrase]:
    for place, term in enumerate(terms):
        if isinstance(term, Cases) and not has_state(term.pivot):
            for words, branch in (
                (" be nonnegative", term.if_nonnegative),
                (" be negative", term.if_negative),
            ):
                for later in _cases((*terms[:place], *terms_of(branch), *terms[place + 1 :])):
                    yield (",", " ", term.pivot, words, *later)
            return
    yield ()


def _sentences(steps: Sequence[Deduction], earlier: list[Deduction], theorem: Theorem) -> Iterator[Sentence]:
    earlier = list(earlier)
    for step in steps:
        if isinstance(step.ground, rules.Suppose):
            quantity = subtract(step.left, step.right)
            yield Sentence(("Suppose that ", quantity, " is nonzero at some time, and so on an interval"))
            yield from _sentences(step.ground.steps, earlier, theorem)
            yield Sentence(("Therefore at all times ",), (step.left, step.right))
        elif (step.left, step.right) == (ONE, ZERO):
            yield Sentence((*_grounds(step, earlier, theorem), "a contradiction"))
        else:
            yield Sentence(_grounds(step, earlier, theorem), (step.left, step.right))
        earlier.append(step)


def _cited(place: int, earlier: list[Deduction]) -> Phrase:
    step = earlier[place]
    if isinstance(step.ground, rules.Given):
        return ("the equation that gives ", Symbol(step.ground.state))
    if place == len(earlier) - 1:
        return ("this",)
    return (step.left, " = ", step.right)


def _premises(reason: Reason, theorem: Theorem) -> Phrase:
    """What lets a function be inverted, with "and" before each."""
    match reason:
        case Times(factors):
            return tuple(piece for factor in factors for piece in _premises(factor, theorem))
        case Increasing(variable, function):
            return (" and ", function, " increases with ", Symbol(variable))
        case Hypothesis(index):
            return (" and ", theorem.hypotheses[index], " holds")
    return ()


def _grounds(step: Deduction, earlier: list[Deduction], theorem: Theorem) -> Phrase:
    match step.ground:
        case rules.Term():
            is_first = not earlier or not isinstance(earlier[-1].ground, rules.Term)
            return (
                ("Each term of the derivative vanishes, which gives ",)
                if is_first
                else ("Another term gives ",)
            )
        case rules.Given(state):
            is_density = theorem.model.equations[theorem.model.states.index(state)].age
            return (
                "The boundary condition of " if is_density else "The equation of ",
                Symbol(state),
                " gives ",
            )
        case rules.Region(index):
            return ("Now ", theorem.hypotheses[index], " gives ")
        case rules.Combination((source,), _):
            return ("With what is now known, ", *_cited(source, earlier), " gives ")
        case rules.Combination(sources, _):
            cited = [piece for source in sources for piece in (" with ", *_cited(source, earlier))]
            return ("Combining ", *cited[1:], " gives ")
        case rules.Part(source):
            return ("All terms of ", *_cited(source, earlier), " have one sign, which gives ")
        case rules.Tight(source, reason):
            premises = _premises(reason, theorem)[1:] or ("an inequality is tight",)
            return ("As ", *premises, ", ", *_cited(source, earlier), " gives ")
        case rules.Differentiate(source):
            return ("Differentiating ", *_cited(source, earlier), " along the solution gives ")
        case rules.OverAges(source, weight):
            return (
                "Integrating ",
                *_cited(source, earlier),
                " over all ages with the weight ",
                weight,
                " gives ",
            )
        case rules.Shift(source, time):
            return ("Reading ", *_cited(source, earlier), " at time ", time, " gives ")
        case rules.Memory(source):
            return ("As ", *_cited(source, earlier), " holds at all times and the weight has mass, ")
        case rules.Exchange(states):
            names = [piece for state in states for piece in (", ", Symbol(state))]
            return ("The distances of ", *names[1:], " from the equilibrium have a sum that decays, so ")
        case rules.Decay(rate, _):
            gap = subtract(step.left, step.right)
            return ("Now ", gap, " decays at the rate ", rate, " and is bounded in the past, so ")
    return ("The boundary value and the rates are steady, so along each cohort ",)
