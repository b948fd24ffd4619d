"""When to give up the search for a model. Work is counted, so load never changes the outcome."""

from collections.abc import Sequence

from cmachine._models.signature import Signature
from cmachine._patterns.basis import Basis
from cmachine._runtime.budget import Budget


class GaveUp(Exception):
    """No model was found within the limits."""


class Effort:
    def __init__(self, work: float, most_blocks: float, budget: Budget) -> None:
        self.spent = 0
        self._work = work
        self._most_blocks = most_blocks
        self._budget = budget

    @classmethod
    def for_containers(cls, containers: Sequence[Basis], budget: Budget) -> "Effort":
        longest = max((len(p) for container in containers for p in container), default=1)
        return cls(1e6, 2 * longest + 2, budget)

    def spend(self, signature: Signature) -> None:
        """Account for listing the moves of a signature."""
        self.spent += len(signature.counts) + 1
        self._budget.check()
        if self.spent > self._work or len(signature.counts) > self._most_blocks:
            raise GaveUp
