"""The finished classes of a survey on disk, a file each. docs/commands/survey.md has the format."""

import os
from dataclasses import asdict
from typing import Any, NamedTuple

from cmachine._analysis.surveying.study import Findings
from cmachine._patterns.basis import Basis
from cmachine._runtime.digits import from_decimal, to_decimal
from cmachine._runtime.errors import InputError
from cmachine._runtime.sealed import SealedFolder

_VERSION = 1


class _Record(NamedTuple):
    basis: Basis
    n: int
    seconds_each: float
    findings: Findings


class Store:
    """The folder of surveys with one n. Opening it checks every file, and changes none.

    A class that was stopped is used again only if it had as much time as it would get now.
    """

    def __init__(self, folder: str | os.PathLike[str], n: int, seconds_each: float) -> None:
        self._folder = SealedFolder(folder, "survey", _VERSION)
        self._n, self._seconds_each = n, seconds_each
        records = []
        for path in self._folder.paths:
            records.append(self._folder.read(path, _record))
            if records[-1].n != n:
                raise InputError(
                    f"the checkpoint {path} is for a survey with n = {records[-1].n}, "
                    f"not n = {n}; give another folder"
                )
        records.sort(key=lambda record: (record.findings.status == "done", record.seconds_each))
        self.finished = {
            record.basis: record.findings
            for record in records
            if record.findings.status == "done" or record.seconds_each >= seconds_each
        }

    def require_writable(self) -> None:
        self._folder.require_writable()

    def save(self, basis: Basis, findings: Findings) -> None:
        """Keep a class's findings, unless it crashed, which may not happen again."""
        if findings.status != "failed":
            content = {"basis": basis, "n": self._n, "seconds_each": self._seconds_each}
            found = {**asdict(findings), "terms": list(map(to_decimal, findings.terms))}
            self._folder.write("class", {**content, "findings": found})


def _record(content: Any) -> _Record:
    found = content["findings"]
    terms = tuple(map(from_decimal, found["terms"]))
    texts = {key: tuple(map(str, found[key])) for key in ("formulas", "remarks")}
    record = _Record(
        tuple(tuple(map(int, pattern)) for pattern in content["basis"]),
        int(content["n"]),
        float(content["seconds_each"]),
        Findings(**{**found, **texts, "terms": terms}),
    )
    if record.findings.status not in ("done", "stopped") or len(terms) > record.n + 1:
        raise ValueError
    if record.findings.status == "done" and len(terms) <= record.n:
        raise ValueError
    return record
