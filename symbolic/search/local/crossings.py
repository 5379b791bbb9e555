"""A change of sign, whichever way round it goes."""

from symbolic.certificate.local import Crossing
from symbolic.checker.local.crossings import margins
from symbolic.checker.rejection import Rejected
from symbolic.search.local.workspace import LocalWorkspace
from symbolic.statement.build import negate
from symbolic.statement.expressions import Expr


def find_crossing(workspace: LocalWorkspace, function: Expr, name: str, end: Expr | None) -> Crossing:
    """The crossing is of the function or of its negative. Raises Rejected."""
    start, finish = margins(function, name, end, workspace.judge)
    workspace.learn_slopes([start])
    try:
        falling = workspace.reason_for(finish)
    except Rejected:
        rising = workspace.reason_for(-finish)
        return Crossing(negate(function), end, workspace.reason_for(-start), rising)
    return Crossing(function, end, workspace.reason_for(start), falling)
