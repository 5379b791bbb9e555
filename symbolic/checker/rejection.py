"""How the checker says no."""


class Rejected(Exception):
    """The certificate does not prove its theorem. The message says which step fails, and why."""


def demand(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)
