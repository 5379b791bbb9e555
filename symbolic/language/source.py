"""From bytes to lines of printable text, and from places in them to errors."""

import codecs
import re
import unicodedata
from typing import Protocol

from symbolic.language.limits import MAX_FILE_BYTES
from symbolic.statement.errors import InputError, Location

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A byte that is not UTF-8 is first decoded as a lone surrogate. A run of them is no Western text.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_OTHER_CODE_PAGE = re.compile(
    r"(?im)^[ \t]*+(?:title|source|theorem)\b[^#\r\n]*?(?:[\udc80-\udcff]{3}|(?:[\udc80-\udcff]\S){4})"
)
_ACCENTED = re.compile(r".?[^\x00-\x7f]{1,64}")  # in short runs, as composing takes quadratic time
_LINE_END = re.compile("\r{0,2}\n|[\r\x85\u2028\u2029]")
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]{0,20}m|[\xad\u061c\u200b-\u200f\u202a-\u202e\u2060\u2061\u2066-\u2069\ufe0e\ufe0f\ufeff]"
)
_BLANK = re.compile("[\v\f\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_CONTROL = re.compile("[\x00-\x08\x0a-\x1f\x7f-\x9f\ud800-\udfff]")


class Place(Protocol):
    @property
    def line(self) -> int: ...

    @property
    def column(self) -> int: ...


class Source:
    """The lines of one input. They hold nothing that a terminal would act on."""

    def __init__(self, text: str, path: str) -> None:
        if len(text) > MAX_FILE_BYTES:
            raise too_large(path, MAX_FILE_BYTES)
        self.path = path
        self.size = len(text)
        text = text.rstrip("\x1a")
        if not text.isascii():
            text = _ACCENTED.sub(lambda run: unicodedata.normalize("NFC", run[0]), text)
        self.lines = [line if line.isprintable() else printable(line) for line in _LINE_END.split(text)]

    def locate(self, place: Place) -> Location:
        return Location(self.path, place.line, place.column, self.lines[place.line - 1])

    def error(self, place: Place, cause: str, remedy: str = "") -> InputError:
        return InputError(self.locate(place), cause, remedy)


def printable(text: str) -> str:
    """Drop invisible marks and colour codes, make blanks spaces, and show control characters as U+FFFD."""
    return _CONTROL.sub("\ufffd", _BLANK.sub(" ", _INVISIBLE.sub("", text)))


def excerpt(text: str) -> str:
    """User text as a message quotes it."""
    shown = "".join(each if each.isprintable() else f"U+{ord(each):04X}" for each in text[:40])
    return f"`{shown}{'…' if len(text) > 40 else ''}`"


def too_large(path: str, limit: int) -> InputError:
    return InputError(Location(path), f"the file is larger than the limit of {limit // 10**6} MB", "split it")


def read_text(path: str, limit: int = MAX_FILE_BYTES) -> str:
    """The text of a file of at most `limit` bytes."""
    try:
        with open(path, "rb") as stream:
            data = stream.read(limit + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "not a valid path"
        raise InputError(Location(path), f"cannot read the file: {reason}", "check the path") from None
    if len(data) > limit:
        raise too_large(path, limit)
    return decode(data, path)


def decode(data: bytes, path: str = "<input>") -> str:
    """UTF-8, UTF-16 or UTF-32. Bytes that are none of these are taken to be Windows-1252."""
    text = _unicode(data)
    if "\0" in text:
        place = Location(path, text.count("\n", 0, text.index("\0")) + 1)
        raise InputError(place, "not a text file: it holds a zero byte", "save it as UTF-8 text")
    if text.isascii():
        return text
    if match := _OTHER_CODE_PAGE.search(text):
        place = Location(path, text.count("\n", 0, match.start()) + 1)
        raise InputError(
            place, "the encoding of this line is neither UTF-8 nor Windows-1252", "save it as UTF-8"
        )
    return text.translate(_WINDOWS_1252)


def _unicode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    # Without a mark, UTF-16 shows in the zero byte of each ASCII character.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4 and min(even, odd) < len(data) / 20:
        return data.decode("utf-16-le" if odd > even else "utf-16-be", "replace")
    return data.decode("utf-8", "surrogateescape")
