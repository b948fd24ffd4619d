"""Formats that say where their terms are: the OEIS's internal format, and JSON."""

import json
import re
from typing import Any

from cmachine._runtime.errors import InputError
from cmachine.series._reading.cells import integer
from cmachine.series._reading.lines import Line

Found = tuple[list[Line], int | None]

_OEIS_LINE = re.compile(r"\s*%([A-Za-z])\s+(?:(A[0-9]{6,7})\b\s*)?(.*)")
_OEIS_TERMS = re.compile(r"^\s*%S\s+(?:A[0-9]{6,7}\s+)?-?[0-9]", re.M)
_JSON_OBJECT = re.compile(r'\s*(?:\[\s*)?\{\s*"[^\W\d]')
_RESIDUES = "these are remainders, not terms; count again without --mod"


def oeis_entry(text: str) -> Found | None:
    """The terms and offset of an entry. Old entries have their signs in %V, %W and %X."""
    if not _OEIS_TERMS.search(text):
        return None
    fields: dict[str, Line] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if (match := _OEIS_LINE.fullmatch(line)) and match[1] in "STUVWXO":
            if match[1] in fields:
                raise Line(number, line).error("a second entry begins; keep only one")
            fields[match[1]] = Line(number, match[3].strip())
        elif re.fullmatch(r"[-0-9,\s]*[0-9][-0-9,\s]*", line) and fields and "O" not in fields:
            raise Line(number, line).error("a line of the entry is broken in two; join it")
    keys = "VWX" if "V" in fields else "STU"
    if keys[2] in fields and keys[1] not in fields:
        raise fields[keys[2]].error(f"the terms of the %{keys[1]} line before this are missing")
    found = [
        Line(fields[key].number, cell.strip())
        for key in keys
        if key in fields
        for cell in fields[key].text.removesuffix(",").split(",")
    ]
    if "O" not in fields:
        return found, None
    return found, integer(fields["O"]._replace(text=fields["O"].text.split(",")[0].strip()))


def json_object(text: str) -> Found | None:
    """The terms in this program's JSON, or in the OEIS's."""
    if not _JSON_OBJECT.match(text):
        return None
    try:
        record: Any = json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise Line(error.lineno, "").error(f"the JSON is damaged: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    record = record.get("results", record) if isinstance(record, dict) else record
    if isinstance(record, list) and len(record) == 1:
        record = record[0]
    key = next((k for k in ("terms", "data") if isinstance(record, dict) and k in record), None)
    terms = record[key] if key else None
    if not isinstance(terms, list | str):
        raise InputError('the JSON is not one object with a list of "terms"')
    number = text.count("\n", 0, max(0, text.find(f'"{key}"'))) + 1
    if record.get("mod") or record.get("modulus"):
        raise InputError(_RESIDUES)
    terms = terms.split(",") if isinstance(terms, str) else terms
    found = [Line(number, str(term).strip()) for term in terms]
    if record.get("offset") is None:
        return found, None
    return found, integer(Line(number, str(record["offset"]).split(",")[0]))


def check_not_residues(text: str) -> None:
    """Refuse output of `count --mod`, where its heading says what it is."""
    if match := re.search(r"(?m)^# Av\(.*\) modulo [0-9]|^n,a\(n\) mod [0-9]", text[:2000]):
        raise Line(text.count("\n", 0, match.start()) + 1, "").error(_RESIDUES)
