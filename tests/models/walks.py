"""Terms from moves, by the recurrences of the model written out directly."""

from functools import cache

from cmachine._models.model import EMPTY


def product(factors, n):
    total = [1] + [0] * n
    for factor in factors:
        total = [sum(total[i] * factor[k - i] for i in range(k + 1)) for k in range(n + 1)]
    return total


def terms_by_moves(empty, pushes_from, pop_from, n):
    def after_push(state, order):
        """The sum over pushes of N(first part) T(later parts), up to x^order."""
        total = [0] * (order + 1)
        if order:
            for multiplicity, (first, *later) in pushes_from(state):
                factors = [no_pop(first, order), *(may_pop(part, order) for part in later)]
                for k, value in enumerate(product(factors, order)):
                    total[k] += multiplicity * value
        return total

    @cache
    def no_pop(state, order):
        if order == 0:
            return [0]
        return [0, *map(int.__add__, may_pop(state, order - 1), after_push(state, order - 1))]

    @cache
    def may_pop(state, order):
        popped = product([may_pop(part, order) for part in pop_from(state)], order)
        return list(map(int.__add__, no_pop(state, order), popped))

    blocks = after_push(empty, max(n - 1, 0))
    blocks[0] += 1
    terms = [1]
    for k in range(1, n + 1):
        terms.append(sum(blocks[i] * terms[k - 1 - i] for i in range(k)))
    return terms


def graph_terms(graph, n):
    return terms_by_moves(0, graph.pushes.__getitem__, graph.pops.__getitem__, n)


def model_terms(model, n):
    return terms_by_moves(EMPTY, model.pushes_from, model.pop_from, n)
