"""Tell titles from data, and a table from a list, in text that has no brackets to say so."""

import re
from collections.abc import Sequence

from cmachine._runtime.errors import InputError
from cmachine.series._reading import cells, lists
from cmachine.series._reading.lines import Line
from cmachine.series._reading.tables import Table, counts_up, delimiter_of, read_table, split

Found = tuple[Sequence[Line], int | None]

_ASSIGNMENT = re.compile(
    r"""(?: [A-Za-z]\w* [(\[] (-?[0-9]+) [)\]] \s* :?=     # a(3) = 5
          | (?:n\s?=\s?)? (-?[0-9]+) \s* (?::|->) )        # 3: 5
        \s* ([-+]?[0-9]\S*?) [,;:]?""",
    re.VERBOSE,
)
_LABEL = re.compile(
    r"""(?: (?: [^:=] | [:=](?!\s*-?[0-9]) )* [:=] \s*     # L := 1, 1, 2
          | A[0-9]{6,7} \s* ,? \s*                         # A000108 ,1,1,2
          | "? [^\W\d] [^,;\t]* [)"] [,;\t] \s*            # Av(321),1,1,2
          | [^0-9\[{]+ [,;\s] )                            # It begins 1, 1, 2
        (?= "? [-+]? [0-9]+ "? [,;\s]+ "? [-+]? [0-9]+ "? [,;\s]+ "? [-+]? [0-9] )""",
    re.VERBOSE,
)
_NO_VALUE = re.compile(r"(?i)n/?a|nan|-?inf(?:inity)?|null|none|\?+|#[A-Z/0]+[!?]?")
_LONGEST_LABEL = 1000
_WORD = re.compile(r"[^\W\d]{2,}")


def read_plain(lines: Sequence[Line], column: str | int | None) -> Found:
    """The cells of the terms, and the first index if there are indices."""
    titles, body = _titles_and_body([_as_row(line) for line in lines])
    delimiter = delimiter_of(body[0].text)
    if delimiter == "\t" and len({line.text.count("\t") for line in body}) > 1:
        ragged = any(" " in line.text or "\t\t" in line.text for line in body)
        delimiter = " " if ragged else delimiter
    rows = [split(line.text, delimiter) for line in body]
    names = split(titles[-1].text, delimiter) if titles else []
    table = Table(body, rows, names)
    if len(names) != len(rows[0]) and (table.named_index() is None or delimiter == " "):
        table = Table(body, rows)
    elif _is_damaged_row(table, delimiter):
        raise titles[-1].error(f"expected an index and a term, but found {titles[-1].quoted}")
    if column is None and _is_sideways(body):
        table = Table([body[1]] * len(rows[0]), list(zip(*rows, strict=True)))
    elif column is None and not _is_table(table, delimiter):
        if titles and _unlabelled(titles[-1]):
            raise titles[-1].error("is this a title or terms? Begin a title with #")
        return lists.items(body), None
    found, first = read_table(table, column)
    if first is None or delimiter != " ":
        cells.check_not_rounded(found)
    return found, first


def _as_row(line: Line) -> Line:
    match = _ASSIGNMENT.fullmatch(line.text)
    return line._replace(text=f"{match[1] or match[2]} {match[3]}") if match else line


def _titles_and_body(lines: list[Line]) -> tuple[list[Line], list[Line]]:
    while len(lines) > 1 and not lines[-1].text.strip('.,;|&" \t'):
        lines.pop()
    # A title may be all digits, such as a basis, if a header follows it.
    titled = len(lines) > 2 and _is_header(lines[1].text) and _is_data(lines[2].text)
    start = len(lines)
    for at, line in enumerate(lines[titled:], titled):
        if _is_data(line.text) or (at and _is_row_under(lines[at - 1].text, line.text)):
            start = at
            break
        if sum(map(line.text.count, "[{")) > sum(map(line.text.count, "]}")):
            raise line.error("a bracket opens here and is not closed; is the file cut short?")
    titles, body = lines[:start], lines[start:]
    if (
        titles
        and (not body or titles[-1].text.endswith(","))
        and (first := _unlabelled(titles[-1]))
    ):
        titles, body = titles[:-1], [first, *body]
        if titles and (indices := _unlabelled(titles[-1])) and _is_sideways([indices, *body]):
            titles, body = titles[:-1], [indices, *body]
    if not body:
        raise InputError(f"no terms were recognised; line {lines[-1].number} is {lines[-1].quoted}")
    return titles, body


def _is_data(text: str) -> bool:
    """A title may begin with a number, but then words follow it, and no second number."""
    row = [cell for cell in split(text, delimiter_of(text)) if cell]
    if row and _NO_VALUE.fullmatch(row[0]):
        return True
    if not row or not re.match(r"[-+.]?[0-9]", row[0]):
        return not re.search(r"[^\W\d]", text) and bool(re.search(r"[0-9]", text))
    if len(row) > 1 and cells.is_numeric(row[0]) and cells.is_numeric(row[1]):
        return True
    words = _WORD.findall(text)
    return not (len(words) > 1 or any(len(word) > 4 for word in words))


def _is_header(text: str) -> bool:
    names = split(text, delimiter_of(text))
    return len(names) > 1 and Table((), (), names).named_index() is not None


def _is_row_under(header: str, text: str) -> bool:
    """A row may begin with words if the header shows where its index is."""
    delimiter = delimiter_of(header)
    names, row = split(header, delimiter), split(text, delimiter)
    index = Table((), (), names).named_index()
    return bool(index and len(row) == len(names) and cells.is_numeric(row[index]))


def _is_damaged_row(table: Table, delimiter: str) -> bool:
    """Whether the supposed header ends in a number, and is neither `n,4231` nor `Table 1`."""
    if len(table.names) < 2 or not cells.is_numeric(table.names[-1]):
        return False
    return table.named_index() is None and not (delimiter == " " and _WORD.match(table.names[0]))


def _unlabelled(line: Line) -> Line | None:
    label = _LABEL.match(line.text[:_LONGEST_LABEL])
    return line._replace(text=line.text[label.end() :]) if label else None


def _is_sideways(lines: Sequence[Line]) -> bool:
    """A row of indices over a row of terms."""
    if len(lines) != 2 or lines[0].text.endswith(","):
        return False
    indices, terms = (split(line.text, delimiter_of(lines[0].text)) for line in lines)
    return len(indices) == len(terms) > 2 and counts_up(indices)


def _is_table(table: Table, delimiter: str) -> bool:
    widths, named = [len(row) for row in table.rows], table.named_index() is not None
    if len(widths) == 1:
        return named and widths[0] == len(table.names) > 1
    if max(widths) == 1:
        return True
    indexed = table.width > 1 and any(counts_up(table.texts(c)) for c in range(min(table.width, 8)))
    if delimiter in ",;" and all(line.text.endswith(delimiter) for line in table.lines[:-1]):
        return named or (indexed and (bool(table.names) or max(widths) == 2))
    if table.lines[1].text.startswith(",") and not table.lines[0].text.startswith(","):
        return False
    return indexed or named or widths[0] <= 2
