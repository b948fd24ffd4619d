"""Streams of permutations, as lines or as one JSON object."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from cmachine._patterns.permutation import Perm
from cmachine._render.json_result import json_opening
from cmachine._runtime.errors import InputError, LimitReached


def as_lines(perms: Iterable[Perm]) -> Iterator[str]:
    """One permutation a line, its entries separated by spaces."""
    template, length = "\n", 0
    for perm in perms:
        if len(perm) != length:
            template, length = " ".join(["%d"] * len(perm)) + "\n", len(perm)
        yield template % perm


def as_object(head: Mapping[str, Any], key: str, perms: Iterable[Perm]) -> Iterator[str]:
    """`head`, the permutations under `key`, and `complete`, which a stop makes false.

    Nothing is written before the first permutation, so that a refusal leaves no output.
    """
    opening = json_opening(head, key)
    started = False
    try:
        for perm in perms:
            chunk, started = f"{', ' if started else opening}{list(perm)}", True
            yield chunk
    except (InputError, LimitReached, KeyboardInterrupt):
        if started:
            yield '], "complete": false}\n'
        raise
    yield f'{"" if started else opening}], "complete": true}}\n'
