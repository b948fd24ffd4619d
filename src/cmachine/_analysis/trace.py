"""How a machine generates one permutation, or why it cannot."""

from collections.abc import Iterator
from dataclasses import dataclass

from cmachine._machine.generation import generation_sequence
from cmachine._machine.machine import Machine, Operation
from cmachine._machine.recognition import require_presentations
from cmachine._patterns.basis import Basis, spell_class
from cmachine._patterns.containment import find_occurrence
from cmachine._patterns.permutation import Perm, spell, standardize
from cmachine._patterns.symmetry import Symmetry
from cmachine._runtime.budget import Budget

_MOST_ENTRIES_SHOWN = 16


@dataclass(frozen=True, repr=False)
class Trace:
    """The generation sequence of `permutation`, or a forbidden occurrence in it.

    The machine with the container Av(`container`) outputs `generated`, the image of the
    permutation under `symmetry`. For a non-member all three are None, and `occurrence`
    holds the positions, from 1, of a copy of `pattern` in the permutation as it was given.
    """

    basis: Basis
    permutation: Perm
    container: Basis | None = None
    symmetry: str | None = None
    generated: Perm | None = None
    operations: tuple[Operation, ...] = ()
    pattern: Perm | None = None
    occurrence: tuple[int, ...] | None = None

    @property
    def member(self) -> bool:
        """Whether the permutation is in the class."""
        return self.pattern is None

    def steps(self) -> Iterator[tuple[Operation, tuple[int, ...], tuple[int, ...]]]:
        """Each operation, with the contents of the container and the output after it."""
        machine = Machine(())  # membership has shown every push to be legal
        for operation in self.operations:
            machine = machine.apply(operation)
            yield operation, machine.contents, machine.output

    def __repr__(self) -> str:
        perm, name = spell(self.permutation) or "The empty permutation", spell_class(self.basis)
        if self.pattern is not None and self.occurrence is not None:
            values = " ".join(str(self.permutation[p - 1]) for p in self.occurrence)
            marked = " ".join(
                f"[{value}]" if position in self.occurrence else str(value)
                for position, value in enumerate(self.permutation, 1)
            )
            return (
                f"{perm} is not in {name}: the entries {values}, at positions "
                f"{' '.join(map(str, self.occurrence))}, form {spell(self.pattern)}.\n{marked}"
            )
        subject = "it"
        if self.generated and self.symmetry != str(Symmetry.IDENTITY):
            subject = f"its {self.symmetry}, {spell(self.generated)},"
        machine = f"The {spell_class(self.container or ())}-machine"
        steps = f"{len(self.operations)} step{'s' * (len(self.operations) != 1)}"
        title = f"{perm} is in {name}. {machine} generates {subject} in {steps}."
        return "\n".join([title, *self._table()])

    def _table(self) -> Iterator[str]:
        rows = [("step", "operation", "container", "output")]
        for number, (operation, contents, output) in enumerate(self.steps(), 1):
            if operation.gap is None:
                action = f"{operation.op} {output[-1]}"
            else:
                action = f"push {contents[operation.gap]} into gap {operation.gap}"
            rows.append((str(number), action, _abridged(contents), _abridged(output)))
        a, b, c = (max(len(row[column]) for row in rows) for column in range(3))
        for step, action, held, left in rows if self.operations else ():
            yield f"{step:>{a}}  {action:<{b}}  {held:<{c}}  {left}".rstrip()


def _abridged(entries: tuple[int, ...]) -> str:
    half = _MOST_ENTRIES_SHOWN // 2
    if len(entries) > _MOST_ENTRIES_SHOWN:
        return f"{_abridged(entries[:half])} ... {_abridged(entries[-half:])}"
    return " ".join(map(str, entries))


def trace(basis: Basis, perm: Perm, *, budget: Budget | None = None) -> Trace:
    """The trace of `perm` on the first machine of Av(basis)."""
    if found := find_occurrence(perm, basis, budget):
        pattern = standardize([perm[index] for index in found])
        return Trace(basis, perm, pattern=pattern, occurrence=tuple(index + 1 for index in found))
    machine = require_presentations(basis)[0]
    generated = machine.symmetry(perm)
    moves = generation_sequence(generated)
    return Trace(basis, perm, machine.container, str(machine.symmetry), generated, moves)
