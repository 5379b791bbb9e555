"""Certificates as JSON text.

The layout follows the dataclasses that `Certificate` reaches, so a new rule needs no code here.
Reading checks only the form; whether a certificate proves anything is for the checker to say.
"""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NoReturn

from symbolic.certificate.decoding import Malformed, decode_certificate
from symbolic.certificate.encoding import encode_certificate
from symbolic.certificate.proof import Certificate
from symbolic.language.source import excerpt, read_text, too_large
from symbolic.statement.errors import InputError, Location

FORMAT = 1
MAX_BYTES = 16_000_000
MAX_VALUES = 1_000_000
_REMEDY = "write the certificate again with `lasalle prove FILE --certificate OUT`"


def dumps(certificates: Iterable[Certificate]) -> str:
    document = {"format": FORMAT, "certificates": [encode_certificate(each) for each in certificates]}
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def load(path: str) -> list[Certificate]:
    return loads(read_text(path, MAX_BYTES), path)


def loads(text: str, path: str = "<input>") -> list[Certificate]:
    """Raises InputError for anything but a well-formed document."""
    if len(text) > MAX_BYTES:
        raise too_large(path, MAX_BYTES)
    try:
        entries = _entries(_parse_json(text.removeprefix("\ufeff"), path))
        return [
            decode_certificate(each, f"certificates[{index}]", path) for index, each in enumerate(entries)
        ]
    except Malformed as error:
        raise InputError(Location(path), f"malformed certificate: {error}", _REMEDY) from None


def _parse_json(text: str, path: str) -> Any:
    if text.count(",") > MAX_VALUES:
        raise Malformed(f"it holds more values than the limit of {MAX_VALUES:,}")
    try:
        return json.loads(
            text, object_pairs_hook=_object, parse_int=_integer, parse_float=_inexact, parse_constant=_inexact
        )
    except json.JSONDecodeError as error:
        location = replace(Location(path), line=error.lineno, column=error.colno)
        raise InputError(location, f"not a certificate: the JSON is broken ({error.msg})", _REMEDY) from None
    except RecursionError:
        raise Malformed("it is nested deeper than the limit") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise Malformed(f"the key {excerpt(key)} stands twice in one object")
        members[key] = value
    return members


def _integer(digits: str) -> int:
    if len(digits) > 9:
        raise Malformed(f"the integer {excerpt(digits)} is too long")
    return int(digits)


def _inexact(number: str) -> NoReturn:
    raise Malformed(f"{excerpt(number)} is a floating-point number, and certificates are exact")


def _entries(document: Any) -> list[Any]:
    if not isinstance(document, dict) or type(document.get("format")) is not int:
        raise Malformed('it is not an object with a whole number as its "format"')
    if document["format"] != FORMAT:
        raise Malformed(f"format {document['format']} is unknown; this version reads format {FORMAT}")
    if document.keys() != {"format", "certificates"} or not isinstance(document["certificates"], list):
        raise Malformed('it must hold "format" and the list "certificates", and nothing else')
    entries: list[Any] = document["certificates"]
    return entries
