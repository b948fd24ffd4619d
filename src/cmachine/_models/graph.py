"""A machine's states listed one by one, as far as permutations of a given length need them."""

from dataclasses import dataclass

Parts = tuple[int, ...]


@dataclass(frozen=True)
class StateGraph:
    """States 0, 1, ... with the moves and recurrences of `model.py`; state 0 is the empty one.

    `depths[s]` is the least number of input entries that have been read when s is first met, as
    the whole container or as a part, and never decreases with s. For terms up to a(n), the series
    of s matter only up to x^(n - depths[s]). Since N(s) has no constant term, and its coefficient
    of x is 1, pushes are listed only for states with depths[s] <= reach - 2; the graph gives
    a(0)..a(reach). `reach` is None when every state has its pushes, so that any n is served.
    The parts of `pops[s]` come before s, and are no deeper.
    """

    depths: tuple[int, ...]
    pops: tuple[Parts, ...]
    pushes: tuple[tuple[tuple[int, Parts], ...], ...]  # (multiplicity, parts)
    reach: int | None

    @property
    def has_cuts(self) -> bool:
        return any(len(parts) > 1 for parts in self.pops) or any(
            len(parts) > 1 for moves in self.pushes for _, parts in moves
        )
