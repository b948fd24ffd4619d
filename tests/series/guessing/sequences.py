"""Sequences from their definitions, and a plain check of an equation against terms."""

from math import comb, factorial

import sympy
from flint import fmpq, fmpq_poly


def catalan(count):
    return [comb(2 * n, n) // (n + 1) for n in range(count)]


def fibonacci(count):
    terms = [0, 1]
    while len(terms) < count:
        terms.append(terms[-1] + terms[-2])
    return terms[:count]


def apery(count):
    return [sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(count)]


def avoiding_1234(count):
    """By Gessel's formula."""
    return [
        sum(comb(2 * k, k) * comb(n + 1, k + 1) * comb(n + 2, k + 1) for k in range(n + 1))
        // ((n + 1) ** 2 * (n + 2))
        for n in range(count)
    ]


def bell(count):
    terms = [1]
    while len(terms) < count:
        terms.append(sum(comb(len(terms) - 1, k) * term for k, term in enumerate(terms)))
    return terms


def partitions(count):
    terms = [1] + [0] * (count - 1)
    for part in range(1, count):
        for n in range(part, count):
            terms[n] += terms[n - part]
    return terms


def polynomial_of(equation):
    """The terms of a printed equation: (power of x, exponents of F0, F1, ...) -> coefficient."""
    expression = sympy.parse_expr(equation)
    order = max(int(str(s)[1:]) for s in expression.free_symbols if str(s) != "x")
    polynomial = sympy.Poly(expression, sympy.Symbol("x"), *sympy.symbols(f"F:{order + 1}"))
    return {powers: int(c) for powers, c in polynomial.terms()}


def left_side(polynomial, terms):
    """Its value as a series, as far as the terms settle it."""
    rows = [fmpq_poly(terms)]
    for _ in range(len(next(iter(polynomial))) - 2):
        rows.append(rows[-1].derivative())
    length = len(terms) - len(rows) + 1
    total = fmpq_poly()
    for (power, *exponents), coefficient in polynomial.items():
        value = fmpq_poly([0] * power + [coefficient])
        for row, exponent in zip(rows, exponents, strict=True):
            for _ in range(exponent):
                value = (value * row).truncate(length)
        total += value
    return [total[n] for n in range(length)]


def satisfies(equation, terms, egf=False):
    if egf:
        terms = [fmpq(term, factorial(n)) for n, term in enumerate(terms)]
    return not any(left_side(polynomial_of(equation), terms))
