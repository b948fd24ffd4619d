"""Tell titles from data, and a table from a list, in text that has no brackets to say so."""

import re
from collections.abc import Sequence

from cmachine._runtime.errors import InputError
from cmachine.series._reading import cells, lists
from cmachine.series._reading.lines import ELLIPSIS, Line
from cmachine.series._reading.tables import Table, counts_up, delimiter_of, read_table, split

Found = tuple[Sequence[Line], int | None]

# a(3) = 5, a[3] := 5; or 3: 5.
_ASSIGNMENT = re.compile(
    r"(?:[A-Za-z]\w*[(\[](-?[0-9]+)[)\]]\s*:?=|(?:n ?= ?)?(-?[0-9]+)\s*(?::|->))\s*([-+]?[0-9]\S*?)[,;:]?"
)
# Terms: 1, 1, 2; L := 1, 1, 2; A000108 ,1,1,2; a(n),1,1,2.
_LABEL = re.compile(
    r"""(?:.*[:=]\s*|A[0-9]{6,7}\s*,?\s*|"?[^\W\d][^,;\t]*[,;\t]\s*|[^\W\d]\S*\s+)(?=["']?[-+]?[0-9])"""
)
_WORD = re.compile(r"[^\W\d]{2,}")
_ENDS_IN_NUMBERS = re.compile(r"[:=]\s*(?:-?[0-9]+[,;\s]+){2,}-?[0-9]+$")


def read_plain(lines: Sequence[Line], column: str | int | None) -> Found:
    """The cells of the terms, and the first index if there are indices."""
    lines = [_as_row(line) for line in lines]
    while (
        len(lines) > 1
        and lines[-1].text.strip(",;|& \t").replace(ELLIPSIS, "").strip(",;|& \t.") == ""
    ):
        lines.pop()
    start = next((at for at, line in enumerate(lines) if _is_data(line.text)), len(lines))
    if start == len(lines) or (
        start and lines[start - 1].text.endswith(",") and _unlabelled(lines[start - 1])
    ):
        start, lines = _strip_labels(lines, start)
    titles, body = lines[:start], lines[start:]
    for title in titles:
        if title.text.count("[") + title.text.count("{") > title.text.count("]") + title.text.count(
            "}"
        ):
            raise title.error("a bracket opens here and is never closed; is the file cut short?")

    delimiter = delimiter_of(body[0].text)
    if delimiter == "\t" and len({line.text.count("\t") for line in body}) > 1:
        delimiter = " "
    rows = [split(line.text, delimiter) for line in body]
    names = split(titles[-1].text, delimiter) if titles else []
    table = Table(body, rows, names)
    if len(names) != len(rows[0]) and (table.named_index() is None or delimiter == " "):
        table = Table(body, rows)
    if column is None and _is_sideways(rows) and not body[0].text.endswith(","):
        table = Table([body[1]] * len(rows[0]), list(zip(*rows, strict=True)))
    elif column is None and not _is_table(table, delimiter):
        if titles and _ENDS_IN_NUMBERS.search(titles[-1].text[-200:]):
            raise titles[-1].error("is this a title or terms? Begin a title with #")
        return lists.items(body), None
    found, first = read_table(table, column)
    if first is None or delimiter != " ":
        cells.check_not_rounded(found)
    return found, first


def _as_row(line: Line) -> Line:
    match = _ASSIGNMENT.fullmatch(line.text)
    return line._replace(text=f"{match[1] or match[2]} {match[3]}") if match else line


def _is_data(text: str) -> bool:
    """A title may begin with a number, but then words follow it, and no second number."""
    row = [cell for cell in split(text, delimiter_of(text)) if cell]
    if not row or not re.match(r"[-+.]?[0-9]", row[0]):
        return not re.search(r"[^\W\d]", text) and bool(re.search(r"[0-9]", text))
    if len(row) > 1 and cells.is_numeric(row[0]) and cells.is_numeric(row[1]):
        return True
    words = _WORD.findall(text)
    return not (len(words) > 1 or any(len(word) > 4 for word in words))


def _unlabelled(line: Line) -> Line | None:
    label = _LABEL.match(line.text)
    rest = line.text[label.end() :] if label else ""
    return line._replace(text=rest) if rest and _is_data(rest) else None


def _strip_labels(lines: list[Line], start: int) -> tuple[int, list[Line]]:
    """Take the labels off the lines just before `start`: one list, or rows that all have one."""
    lines, stop = list(lines), start
    while start and (line := _unlabelled(lines[start - 1])):
        start -= 1
        lines[start] = line
        if stop < len(lines):
            break
    if start == len(lines):
        if re.search(r"[\[{]\s*-?[0-9]", lines[-1].text):
            raise lines[-1].error("the list is not closed, or something follows it")
        raise InputError(f"there are no terms; line {lines[-1].number} is {lines[-1].quoted}")
    return start, lines


def _is_sideways(rows: Sequence[Sequence[str]]) -> bool:
    """A row of indices over a row of terms."""
    return len(rows) == 2 and len(rows[0]) == len(rows[1]) > 2 and counts_up(rows[0])


def _is_table(table: Table, delimiter: str) -> bool:
    widths = [len(row) for row in table.rows]
    if len(widths) == 1:
        return table.named_index() is not None and widths[0] > 1
    if max(widths) == 1:
        return True
    indexed = table.width > 1 and any(counts_up(table.texts(c)) for c in range(min(table.width, 8)))
    if delimiter in ",;" and all(line.text.endswith(delimiter) for line in table.lines[:-1]):
        return table.named_index() is not None or (
            indexed and (bool(table.names) or max(widths) == 2)
        )
    if table.lines[1].text.startswith(",") and not table.lines[0].text.startswith(","):
        return False
    return indexed or widths[0] <= 2 or table.named_index() is not None
