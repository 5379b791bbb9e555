"""The one error that bad input raises."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Location:
    file: str = "<input>"
    line: int = 1
    column: int = 1
    text: str = ""  # the line itself


class InputError(Exception):
    """Bad or unsupported input: where, why, and what to write instead."""

    def __init__(self, location: Location, cause: str, remedy: str = "") -> None:
        super().__init__(location, cause, remedy)
        self.location = location
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        where = self.location
        return f"{where.file}:{where.line}:{where.column}: {self.cause}"
