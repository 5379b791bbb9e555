"""The checker: the only code that can say that a theorem is proved.

    check(certificate) -> Checked      or raises Rejected

| module     | job                                                        |
| derivative | V', by the chain rule, Leibniz's rule and parts            |
| meanings   | a tree's normal form; it refuses what may be undefined     |
| steps      | solving steady-state equations; lemmas                     |
| rules      | why a term is nonnegative                                  |

It imports no search, no solver and no parser, and takes no floats.
"""

from symbolic.checker.goals import Checked, check
from symbolic.checker.rejection import PastLimit, Rejected

__all__ = ["Checked", "PastLimit", "Rejected", "check"]
