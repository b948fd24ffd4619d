"""Terms one after another: bare, as in a paper, or in the brackets of some language."""

import re
from collections.abc import Sequence

from cmachine.series._reading import cells
from cmachine.series._reading.lines import ELLIPSIS, Line
from cmachine.series._reading.tables import Table, split

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_BRACKET = re.compile(r"[][(){}]")
_ENDS_IN_A_BRACKET = re.compile(r"[])}][\s;:.,]*$")
# `L := `, `Out[3]= `, `np.array` or nothing.
_BEFORE_A_LIST = re.compile(r"(?:.*[=:])?\s*(?:[^\W\d][\w.]*)?\s*")
# As inside array([1, 2], dtype=object).
_WRAPPED = re.compile(r"\s*([\[{(][^][(){}]*[])}])\s*(?:,\s*\w+\s*=[^][()]*)?")
_THREE_NUMBERS = re.compile(r"[\[{]\s*(?:-?[0-9]+\s*,\s*){2}-?[0-9]")
_PAIR = re.compile(r"[\[({]([^][(){},]*),([^][(){},]*)[])}]|([-0-9\"']+)\s*(?::|->)([^,]*)")
_TIGHT_COMMA = re.compile(r"[0-9],(?=[-0-9])")
_THOUSANDS = re.compile(r"(?<![0-9,])[0-9]{1,3}(?:,[0-9]{3})+(?![0-9]|,[0-9])")


def bracketed(lines: Sequence[Line]) -> list[Line] | None:
    """What is inside the brackets that end the file, if they are those of a list."""
    if not _ENDS_IN_A_BRACKET.search(lines[-1].text[-200:]):
        return None
    text = "\n".join(line.text for line in lines)
    start, stop = _last_group(text)
    above, _, before = text[: max(start, 0)].rpartition("\n")
    if start < 0 or not _BEFORE_A_LIST.fullmatch(before[-200:]):
        return None
    if other := _THREE_NUMBERS.search(text, 0, start):
        line = lines[text.count("\n", 0, other.start())]
        raise line.error("the file has more than one list; keep only the one with the terms")
    if any(cells.is_numeric(line) for line in above.split("\n")):
        return None
    while inner := _WRAPPED.fullmatch(text, start + 1, stop):
        start, stop = inner.start(1), inner.end(1) - 1
    first = text.count("\n", 0, start)
    pieces = zip(lines[first:], text[start + 1 : stop].split("\n"), strict=False)
    return [Line(line.number, piece.strip()) for line, piece in pieces if piece.strip()]


def _last_group(text: str) -> tuple[int, int]:
    """Where the last bracket opens and closes; -1 if it never opens."""
    brackets = list(_BRACKET.finditer(text))
    expected = []
    for bracket in reversed(brackets):
        if bracket[0] not in _CLOSERS:
            expected.append(bracket[0])
        elif expected.pop() != _CLOSERS[bracket[0]]:
            break
        if not expected:
            return bracket.start(), brackets[-1].start()
    return -1, -1


def pairs(lines: Sequence[Line]) -> Table | None:
    """A list of (index, term), or a dictionary, as a table."""
    text = "\n".join(line.text for line in lines)
    if not _PAIR.match(text) or _PAIR.sub("", text).strip(", \n\t."):
        return None
    places, rows, row, seen = [], [], 0, 0
    for pair in _PAIR.finditer(text):
        row, seen = row + text.count("\n", seen, pair.start()), pair.start()
        places.append(Line(lines[row].number, pair[0]))
        rows.append([cells.unquoted(cell) for cell in pair.groups() if cell is not None])
    return Table(places, rows, ["n", "a(n)"])


def items(lines: Sequence[Line]) -> list[Line]:
    """The cells of a list that may run over several lines and end in an ellipsis."""
    lines = [Line(number, text.replace("&", " ").strip()) for number, text in lines]
    lines[-1] = lines[-1]._replace(text=lines[-1].text.rstrip(".,;: \t"))
    lines = [line for line in lines if line.text]
    marks = (mark for mark in ";," if any(mark in line.text.rstrip(mark) for line in lines))
    mark = next(marks, "," if any("," in line.text for line in lines) else " ")
    if mark == ",":
        _check_commas(lines)
    found: list[Line] = []
    for line, following in zip(lines, [*lines[1:], None], strict=True):
        text = line.text.removeprefix(mark) if found else line.text
        found += [Line(line.number, cell) for cell in split(text, mark)]
        separated = not following or line.text.endswith(mark) or following.text.startswith(mark)
        if mark != " " and not separated:
            if cells.is_grouped(line.text):
                raise cells.thousands_error(line)
            raise line.error(
                f"the line does not end in {mark!r}, so a term may be broken in two; "
                "add it, or give --column if this is a table"
            )
    if not any(f"{mark} " in line.text for line in lines):
        cells.check_not_split(found)
    return [cell._replace(text=ELLIPSIS) if ELLIPSIS in cell.text else cell for cell in found]


def _check_commas(lines: Sequence[Line]) -> None:
    """Where spaces follow the commas between terms, 1,430 is probably one term."""
    if len(lines) < 3 and not any(re.search(r"[0-9,]\s+-?[0-9]", line.text) for line in lines):
        return
    grouped = [Line(n, match[0]) for n, text in lines for match in _THOUSANDS.finditer(text)]
    tight = sum(len(_TIGHT_COMMA.findall(line.text)) for line in lines)
    if 2 * sum(cell.text.count(",") for cell in grouped) > tight:
        raise cells.thousands_error(grouped[0])
