"""Writing to a terminal or a pipe, whatever its encoding and whatever the text holds."""

from __future__ import annotations

import io
import os
import sys

TYPE_CHECKING = False  # importing `typing` would slow `--help`
if TYPE_CHECKING:
    from symbolic.statement.errors import InputError

# Control characters could move the cursor, and direction marks could reorder a verdict.
_CONTROLS = (*range(0x20), *range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A))
_ESCAPES = {code: ascii(chr(code))[1:-1] for code in _CONTROLS if chr(code) != "\n"} | {ord("\t"): " "}
_QUOTED_WIDTH = 100


def prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def discard_output() -> None:
    """Keep the interpreter's last flush from failing on a closed pipe."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def printable(text: str) -> str:
    return text.translate(_ESCAPES)


def say(text: str = "") -> None:
    print(printable(text), flush=True)


def complain(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def say_json(document: object) -> None:
    import json

    print(json.dumps(document, indent=2), flush=True)


def format_error(error: InputError) -> str:
    """`file:line:column: cause`, the line with a caret under the column, and the remedy."""
    lines = [str(error)]
    text, column = error.location.text.rstrip(), error.location.column - 1
    if text:
        start = max(0, column - _QUOTED_WIDTH // 2) if len(text) > _QUOTED_WIDTH else 0
        before = printable(("..." if start else "") + text[start:column])
        end = start + _QUOTED_WIDTH
        lines.append(f"    {before}{printable(text[column:end])}{'...' if text[end:] else ''}")
        lines.append(f"    {' ' * len(before)}^")
    if error.remedy:
        lines.append(f"  {error.remedy}")
    return "\n".join(lines)


def describe_fault(error: BaseException) -> str:
    """One line on an exception that is a fault of the program. LASALLE_DEBUG=1 adds the traceback."""
    if os.environ.get("LASALLE_DEBUG"):
        import traceback

        traceback.print_exception(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    return f"internal error: {type(error).__name__}: {str(error)[:300]}"
