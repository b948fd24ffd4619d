"""The machines that give the counts of a class."""

from itertools import pairwise

from cmachine._analysis.choice.race import Machine
from cmachine._counting.exchange import equinumerous
from cmachine._machine.recognition import generated_basis, presentations
from cmachine._patterns.basis import Basis, spell_class

_MOST_MACHINES = 8
_LONGEST_NAME = 80


def own_machines(basis: Basis) -> list[Machine]:
    return [Machine(presentation.container) for presentation in presentations(basis)]


def all_machines(basis: Basis) -> list[Machine]:
    """Its own, and then those of classes with the same counts. Descents make small models."""
    others = [p.container for other in equinumerous(basis) for p in presentations(other)]
    others.sort(key=_ascents)
    machines = own_machines(basis) + [Machine(other, (_exchanged(other),)) for other in others]
    return machines[:_MOST_MACHINES]


def _ascents(container: Basis) -> int:
    return sum(a < b for pattern in container for a, b in pairwise(pattern))


def _exchanged(container: Basis) -> str:
    name = spell_class(generated_basis(container))
    other = name if len(name) <= _LONGEST_NAME else "another class"
    return f"counted as {other}, which has the same counts by the Backelin-West-Xin theorem"
