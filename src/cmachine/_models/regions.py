"""Finitely many boxes of counts that hold every signature the machine can reach.

Start from the empty container and add the results of all moves until nothing is new. A count that
grows past any length the basis could single out becomes an open side. That may take in signatures
that are never reached, which is harmless: their moves are computed as exactly as any others.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from cmachine._models.effort import Effort
from cmachine._models.model import EMPTY, Bound, State
from cmachine._models.moves import Locate, signature_moves
from cmachine._models.signature import Signature
from cmachine._models.symbolic import Box, capped, cases, is_plain
from cmachine._models.threats import Threats, caps


class Region(NamedTuple):
    threats: Threats
    box: Box


class Regions:
    """A set of regions that is closed under the machine's moves."""

    def __init__(self, longest_pattern: int, cuts: bool, effort: Effort) -> None:
        # By Erdős and Szekeres, a finite container holds fewer entries than this.
        self._endless = (longest_pattern - 1) ** 2 + 1
        self._cuts = cuts
        self._effort = effort
        self._boxes: dict[tuple[Threats, int], list[Box]] = {}

    def __iter__(self) -> Iterator[Region]:
        for (threats, _), boxes in self._boxes.items():
            yield from (Region(threats, box) for box in boxes)

    def include(self, signature: Signature) -> list[Region]:
        """Add a signature and all that it leads to. Returns the regions that are new."""
        pending: list[tuple[int, int, int, Region]] = []
        added: list[Region] = []
        clock = count()

        def meet(target: Signature) -> State:
            region = self._around(target)
            if not self._holds(region):
                self._boxes.setdefault(_key(region), []).append(region.box)
                added.append(region)
                # Wide regions first: they swallow narrow ones, and show soonest if there is no end.
                opened = sum(not side.exact for side in region.box)
                heapq.heappush(pending, (-opened, -len(region.box), -next(clock), region))
            return EMPTY

        meet(signature)
        while pending:
            region = heapq.heappop(pending)[-1]
            if self._swallowed(region):
                self._boxes[_key(region)].remove(region.box)
            else:
                self._visit(region, meet)
        for region in added:
            if region.box in self._boxes[_key(region)] and self._swallowed(region):
                self._boxes[_key(region)].remove(region.box)
        return [region for region in added if region.box in self._boxes[_key(region)]]

    def _visit(self, region: Region, meet: Locate) -> None:
        def moves(counts: tuple[int, ...]) -> None:
            self._effort.spend(Signature(region.threats, counts))
            signature_moves(Signature(region.threats, counts), self._cuts, meet)

        for _ in cases(region.box, moves):
            pass

    def _around(self, signature: Signature) -> Region:
        """The region for a move's result; an open side starts at the block's cap."""
        sides = []
        limits = caps(signature.threats, len(signature.counts))
        for value, cap in zip(signature.counts, limits, strict=True):
            fixed = capped(value, cap) < cap or (is_plain(value) and value < self._endless)
            sides.append(Bound(value, True) if fixed else Bound(cap, False))
        return Region(signature.threats, tuple(sides))

    def _holds(self, region: Region) -> bool:
        return any(within(region.box, box) for box in self._boxes.get(_key(region), ()))

    def _swallowed(self, region: Region) -> bool:
        boxes = self._boxes[_key(region)]
        return any(box != region.box and within(region.box, box) for box in boxes)


def within(inner: Box, outer: Box) -> bool:
    for side, bound in zip(inner, outer, strict=True):
        if side != bound and (bound.exact or side.low < bound.low):
            return False
    return True


def _key(region: Region) -> tuple[Threats, int]:
    return region.threats, len(region.box)
