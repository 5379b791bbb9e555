"""How the checker says no."""


class Rejected(Exception):
    """The certificate does not prove its theorem. The message says which step fails, and why."""


class PastLimit(Rejected):
    """The certificate is too large to be judged. The message names the limit."""


def demand(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)
