"""Polynomial systems solved block by block, each unknown as an element of a tower of fields.

A block is eliminated at once, but an unknown's value is worked out only when it is asked for.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable

from cmachine._equations.algebra.components import components
from cmachine._equations.algebra.point import Point
from cmachine._equations.algebra.polynomials import Polynomial, coefficients, degrees
from cmachine._equations.algebra.tower import GENERATORS, Element, Tower
from cmachine._equations.algebra.triangular import Undetermined, triangulate
from cmachine._runtime.budget import Budget

CONSTANT = ""  # the key of the term without an unknown, in a linear row
Row = dict[str, Element]


class Blocks:
    """`roots` names the unknown that each generator of the tower stands for."""

    def __init__(self, point: Point, budget: Budget) -> None:
        self.tower = Tower()
        self.roots: dict[str, str] = {}
        self._point = point
        self._budget = budget
        self._values: dict[str, Element] = {}
        self._recipes: dict[str, tuple[list[str], Callable[[], Element]]] = {}

    def value(self, name: str) -> Element:
        """The value of an unknown of an earlier block."""
        if name not in self._values:
            for (needed,) in components([name], self._needs):
                self._budget.check()
                self._values[needed] = self._recipes.pop(needed)[1]()
        return self._values[name]

    def minimal_polynomial(self, name: str) -> Polynomial:
        """In x and z."""
        return self.tower.minimal_polynomial(self.value(name), name, self._point)

    def add_linear(self, rows: dict[str, Row]) -> None:
        """Unknowns that each equal their row, by Gaussian elimination in a sparse order."""
        users: dict[str, set[str]] = defaultdict(set)
        for name, row in rows.items():
            for used in row:
                users[used].add(name)
        costs = {name: _cost(name, rows, users) for name in rows}
        while rows:
            name = min(costs, key=costs.__getitem__)
            row = rows.pop(name)
            del costs[name]
            if (loop := row.pop(name, None)) is not None:
                factor = (self.tower.element(1) - loop).inverse()
                row = {used: factor * value for used, value in row.items()}
            changed = users.pop(name, set()) - {name}
            for used in row:
                users[used] = (users[used] - {name}) | changed
            for user in changed:
                self._budget.check()
                target = rows[user]
                weight = target.pop(name)
                for used, value in row.items():
                    term = weight * value
                    target[used] = target[used] + term if used in target else term
            for other in (changed | row.keys()) - {CONSTANT}:
                costs[other] = _cost(other, rows, users)
            self._recipes[name] = (sorted(row.keys() - {CONSTANT}), self._sum_of(row))

    def add_polynomials(
        self,
        polynomials: Iterable[Polynomial],
        names: Collection[str],
        *,
        last: Collection[str] = (),
    ) -> None:
        """Unknowns that these polynomials, in them, x and the tower's generators, determine."""
        triangle, _ = triangulate(polynomials, names, self._point, self._budget, last=last)
        for name, polynomial in triangle.items():
            needs = sorted(degrees(polynomial).keys() - {name, "x", *GENERATORS})
            self._recipes[name] = (needs, self._root_of(polynomial, name))

    def _needs(self, name: str) -> list[str]:
        if name not in self._recipes:
            raise Undetermined(name)
        return [needed for needed in self._recipes[name][0] if needed not in self._values]

    def _sum_of(self, row: Row) -> Callable[[], Element]:
        def value() -> Element:
            terms = (self._values[used] * row[used] for used in row if used != CONSTANT)
            return sum(terms, row.get(CONSTANT, self.tower.element(0)))

        return value

    def _root_of(self, polynomial: Polynomial, name: str) -> Callable[[], Element]:
        def value() -> Element:
            parts = [self.tower.evaluate(c, self._values) for c in coefficients(polynomial, name)]
            root = self.tower.root(parts, name, self._point)
            for new in self.tower.polynomials.keys() - self.roots.keys():
                self.roots[new] = name
            return root

        return value


def _cost(name: str, rows: dict[str, Row], users: dict[str, set[str]]) -> tuple[int, str]:
    """Markowitz's count of the products, weighted by the sizes of their factors."""

    def size(value: Element) -> int:
        return len(value.numerator) + len(value.denominator)

    row = rows[name]
    outgoing = sum(size(value) for value in row.values())
    incoming = sum(size(rows[user][name]) for user in users[name])
    return outgoing * incoming, name
