"""A survey as a text table, as CSV and as JSON."""

import csv
import io
from collections import Counter
from collections.abc import Iterator
from typing import Any

from cmachine._analysis.survey import Row, Survey
from cmachine._patterns.basis import spell_class
from cmachine._runtime.digits import to_decimal

_DECIMALS = 10
_TERMS_SHOWN = 13
_WIDEST_CELL = 60
_WIDEST_TERM = 24
_WIDEST_ANSWER = 400
_COLUMNS = [
    "line",
    "text",
    "class",
    "group",
    "status",
    "model",
    "counters",
    "polynomial_time",
    "kind",
    "proved",
    "polynomial",
    "formulas",
    "growth_rate",
    "terms",
    "remarks",
    "seconds",
]


def as_text(survey: Survey) -> str:
    """The table, each group's terms and series, the remarks, and a summary."""
    rows, groups = _by_group(survey), _group_numbers(survey)
    table = [["group", "line", "class", "model", "last term", "series", "growth rate"]]
    table += [[str(groups.get(row.line, "-")), str(row.line), *_cells(row)] for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    sections = [
        ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table],
        list(_group_lines(survey)),
        [
            f"line {row.line}: {_printable(remark)}"
            for row in survey.classes
            if row.status != "done"
            for remark in row.remarks
        ],
        list(_summary(survey)),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def as_object(survey: Survey) -> dict[str, Any]:
    groups = _group_numbers(survey)
    classes = [_fields(row, groups) for row in survey.classes]
    return {"n": survey.n, "classes": classes, "groups": survey.groups}


def as_csv(survey: Survey) -> str:
    """A row for each class. Terms share one cell, where no spreadsheet rounds them."""
    groups = _group_numbers(survey)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_COLUMNS)
    for row in _by_group(survey):
        fields = _fields(row, groups)
        fields["class"] = None if row.basis is None else spell_class(row.basis)
        fields["terms"] = " ".join(fields["terms"])
        fields["formulas"] = "; ".join(row.formulas)
        fields["remarks"] = "; ".join(row.remarks)
        writer.writerow(_inert(fields[column]) for column in _COLUMNS)
    return text.getvalue()


def _fields(row: Row, groups: dict[int, int]) -> dict[str, Any]:
    return {
        "line": row.line,
        "text": row.text,
        "basis": row.basis,
        "group": groups.get(row.line),
        **vars(row),
        "polynomial_time": row.polynomial_time,
        "terms": list(map(to_decimal, row.terms)),
    }


def _inert(value: object) -> object:
    """A cell that a spreadsheet would run as a formula gets the apostrophe that marks text."""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value
    text = _printable(value)
    return f"'{text}" if text.lstrip(' "').startswith(("=", "+", "-", "@")) else text


def _printable(text: str) -> str:
    """Control characters are spelled out, lest they drive a terminal or split a cell."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def _group_numbers(survey: Survey) -> dict[int, int]:
    return {line: number for number, lines in enumerate(survey.groups, 1) for line in lines}


def _by_group(survey: Survey) -> list[Row]:
    groups = _group_numbers(survey)
    return sorted(survey.classes, key=lambda row: groups.get(row.line, len(groups) + 1))


def _cells(row: Row) -> tuple[str, ...]:
    if row.basis is None:
        return _short(_printable(row.text), _WIDEST_CELL), "unreadable", "", "", ""
    last = ""
    if row.terms:
        last = f"a({len(row.terms) - 1}) = {_short(to_decimal(row.terms[-1]), _WIDEST_TERM)}"
    whole, point, decimals = (row.growth_rate or "").partition(".")
    return (
        _short(spell_class(row.basis), _WIDEST_CELL),
        row.model or ("none found" if _model_was_sought(row) else "not finished"),
        last,
        row.kind + ", proved" * row.proved + f" ({row.status})" * (row.status != "done"),
        whole + point + decimals[:_DECIMALS] + "..." * (len(decimals) > _DECIMALS),
    )


def _model_was_sought(row: Row) -> bool:
    """Whether the search for a model came to its end. Remarks begin with the name of their step."""
    return all(remark.startswith(("terms:", "series:")) for remark in row.remarks)


def _short(text: str, width: int) -> str:
    half = (width - 3) // 2
    return text if len(text) <= width else f"{text[:half]}...{text[-half:]}"


def _group_lines(survey: Survey) -> Iterator[str]:
    rows = {row.line: row for row in survey.classes}
    for number, lines in enumerate(survey.groups, 1):
        members = [rows[line] for line in lines]
        terms = max((row.terms for row in members), key=len)
        shown = [*map(to_decimal, terms[:_TERMS_SHOWN]), *["..."][: len(terms) > _TERMS_SHOWN]]
        yield f"group {number}: {', '.join(shown)}"
        answers: dict[tuple[str, ...], list[int]] = {}
        for row in members:
            if equations := (f"{row.polynomial} = 0",) if row.polynomial else row.formulas:
                answers.setdefault(equations, []).append(row.line)
        for equations, its in answers.items():
            if len(its) < len(members):
                yield f"  for line{'s' * (len(its) > 1)} {', '.join(map(str, its))}:"
            if sum(map(len, equations)) > _WIDEST_ANSWER:
                equations = ("a long answer, which CSV and JSON give",)
            yield from (f"  {equation}" for equation in equations)
        if (agreed := min(len(row.terms) for row in members) - 1) < survey.n and len(lines) > 1:
            yield f"  compared only up to a({agreed})"


def _summary(survey: Survey) -> Iterator[str]:
    rows = [row for row in survey.classes if row.basis is not None]
    yield (
        f"Classes: {len(rows)}. Countable in polynomial time: "
        f"{sum(row.polynomial_time for row in rows)}. With a proved generating function: "
        f"{sum(row.proved for row in rows)}."
    )
    yield (
        f"Apparent Wilf classes: {len(survey.groups)}, guessed from the terms that were found. "
        "The terms themselves are exact."
    )
    statuses: Counter[str] = Counter(row.status for row in survey.classes)
    names = {"stopped": "Stopped at a limit", "failed": "Failed", "unreadable": "Unreadable lines"}
    if words := [f"{name}: {statuses[key]}." for key, name in names.items() if statuses[key]]:
        yield " ".join(words)
