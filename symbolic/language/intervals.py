"""`p ∈ (0, 1]` and `… < inf`, as plain chains of inequalities."""

from symbolic.language.source import Source
from symbolic.language.syntax import Chain, Group, Signed, Syntax, Terms, name_of, ungrouped
from symbolic.language.tokens import Token


def without_intervals(chains: list[Chain], source: Source) -> list[Chain]:
    """In `p, q ∈ (0, 1)` both p and q are members."""
    done: list[Chain] = []
    for chain in chains:
        sign = next((operator for operator in chain.operators if operator.text[0] == "∈"), None)
        if sign is None:
            done.append(chain)
            continue
        ends = chain.sides[-1]
        if len(chain.sides) > 2 or sign.text == "∈" or not isinstance(ends, Group) or len(ends.items) != 2:
            raise source.error(sign, "`∈` takes one interval", "write p ∈ (0, 1], or 0 < p <= 1")
        members = chain.sides[:1]
        while done and not done[-1].operators and name_of(done[-1].sides[0]):
            members.append(done.pop().sides[0])
        operators = [sign.made("RELATION", "<=" if bracket in sign.text else "<") for bracket in "[]"]
        done += (Chain([ends.items[0], member, ends.items[1]], operators) for member in reversed(members))
    return done


def without_infinity(chain: Chain, keyword: str, source: Source) -> Chain:
    """Every expression in a file is taken to be finite, so it is enough that this one stays in the file.
    Where nothing else is said of x, `x < inf` becomes `x < x + 1`."""
    if not chain.operators or not _is_infinity(chain.sides[-1]):
        return chain
    *operators, last = chain.operators
    sides = chain.sides[:-1]
    if keyword == "claim":
        cause = "finiteness cannot be claimed: every integral in the file is taken to be finite"
        raise source.error(last, cause, "leave out the infinite bound")
    if last.text != "<":
        remedy = "write `< inf`; for an unbounded delay, put inf in the limit of the integral"
        raise source.error(last, "no quantity can be infinite", remedy)
    if operators:
        return Chain(sides, operators)
    one: list[tuple[Token, Syntax]] = [(last.made("SIGN", "+"), last.made("NUMBER", "1"))]
    return Chain([sides[0], Terms(sides[0], one, sides[0].depth + 1)], [last])


def _is_infinity(node: Syntax) -> bool:
    node = ungrouped(node)
    return name_of(node.operand if isinstance(node, Signed) and node.sign.text == "+" else node) == "inf"
