"""Each identity of docs/methods/closed-forms.md and q-difference.md, under its number there."""

from itertools import pairwise

import pytest
import sympy
from flint import fmpz_mpoly_ctx
from sympy import Function, symbols

from tests.equations.closed.solved import BRANCHED, STACKED, derived
from tests.plain import basis_of, brute_force_terms

x, r, a, b, z, t, F = symbols("x r a b z t F")
A, B, V = Function("A"), Function("B"), Function("V")
IN_R = {x: r / (1 + r) ** 2}


def cancel(expression):
    return sympy.factor(sympy.together(expression))


def f(a):
    return x * (1 - a) / (1 - a - x)


def kernel(a):
    return 1 - a - x / a


def coordinate(z):
    return (r - z) / ((1 + r) * (1 - z))


def diagonal(t):
    """b_k, for t = r^(2k)."""
    return (1 + r) * ((1 - r) ** 2 - t)


def operator(V):
    return (1 + r) * (1 - r) ** 2 * z * V(z) + r**2 * (1 - z) * (r - z) * V(r**2 * z)


RIGHT = (1 + r) ** 2 * (1 - r * z) * F - (1 + r) ** 3 * (1 - z)


def one_equation(a, here, there):
    return kernel(a) * here - 1 + x / a * F - x * a / (1 - a) * (there - F)


def test_2_the_kernel_method_on_the_papers_equations():
    first = 1 + x / a * (A(a) - F) + a * A(a) + x * B(0, a) - A(a)
    second = (
        b * x / (a * (1 - b) * (1 - x)) * (A(a) - F)
        + b * x / ((1 - b) * (1 - x)) * B(a, b)
        + x / (a * (1 - x)) * (B(a, b) - B(0, b))
        - B(a, b)
    )
    section = b / (1 - b) * (A(f(b)) - F)
    assert cancel(second.subs(a, f(b)).subs(B(0, b), section)) == 0
    reduced = first.subs(B(0, a), section.subs(b, a))
    assert cancel(reduced + one_equation(a, A(a), A(f(a)))) == 0


def test_3_the_map_is_a_multiplication():
    assert cancel(f(coordinate(z)).subs(IN_R) - coordinate(r**2 * z)) == 0
    assert cancel(coordinate((r - (1 + r) * a) / (1 - (1 + r) * a)) - a) == 0
    assert cancel(IN_R[x].subs(r, (1 - t) / (1 + t)) - (1 - t**2) / 4) == 0


def test_4_the_q_difference_equation():
    here, there = (F + coordinate(at) * (1 - at) * V(at) for at in (z, r**2 * z))
    reduced = one_equation(coordinate(z), here, there).subs(IN_R)
    assert cancel(reduced * (1 + r) ** 3 * (1 - z) + operator(V) - RIGHT) == 0


def test_5_the_functional_kills_the_left_side():
    """With t = r^(2k), the operator sends z^k to z^k times `image`."""
    image = operator(lambda at: 1 if at == z else t)
    assert cancel(image - (r**3 * t + diagonal(r**2 * t) * z + r**2 * t * z**2)) == 0
    later = symbols("T")
    tail = diagonal(r**2 * t) - r**3 * (r**2 * t) ** 2 / later
    weights = [1, -(r**3) * t / tail, r**3 * t / tail * r**5 * t / later]
    assert cancel(sum(sympy.expand(image).coeff(z, j) * weights[j] for j in range(3))) == 0


def test_1_the_right_side_gives_the_fraction():
    T = symbols("T")
    condition = sympy.expand(RIGHT).subs(z, -(r**3) / T)
    assert cancel(condition.subs(F, (1 + r) * (T + r**3) / (T + r**4))) == 0
    assert cancel(condition.diff(F)) != 0


@pytest.mark.parametrize("gap", [10, 40, 160])
def test_6_negative_diagonal_entries_force_sign_changes(gap):
    at = 1 - sympy.Float(1, 60) / gap
    y = [1, 1]
    for k in range(12 * gap, 0, -1):
        entry = (1 + at) * ((1 - at) ** 2 - at ** (2 * k))
        y.append(entry * y[-1] - at ** (4 * k + 3) * y[-2])
    negative = sum(1 for k in range(2, 12 * gap) if at ** (2 * k) > (1 - at) ** 2)
    assert negative > gap
    assert sum(1 for u, v in pairwise(y) if u * v < 0) >= negative // 2


def as_sympy(ratio):
    top, bottom = (
        sum(int(c) * r ** int(key[0]) * a ** int(key[1]) for key, c in part.terms())
        for part in (ratio.numerator, ratio.denominator)
    )
    return top / bottom


def reduced_equation(container):
    """The solver's, for U = (A - F)/a, with A(a) and A(f(a)) as symbols."""
    linked, _ = derived(container)
    right = sum(as_sympy(c) * (F if key else 1) for key, c in linked.right.items())
    image = as_sympy(linked.f)
    here, there = (
        as_sympy(linked.here) * (A(0) - F) / a,
        as_sympy(linked.there) * (A(1) - F) / image,
    )
    return image, here + there - right


def test_7_the_reduced_equation_of_av_4123_4312():
    image, equation = reduced_equation(BRANCHED)
    stated = (kernel(a) ** 2 - x**2) * A(0) + x**2 * A(1) - kernel(a) * (1 - x / a * F)
    assert cancel(image - f(a).subs(IN_R)) == 0
    assert cancel(equation / stated.subs(IN_R)).free_symbols == {r, a}
    assert (
        cancel(a**2 * (kernel(a) ** 2 - x**2) - (a - x) * (a - 1) * (a**2 - (1 - x) * a + x)) == 0
    )
    assert sympy.discriminant(a**2 - (1 - x) * a + x, a) == x**2 - 6 * x + 1


def test_8_the_reduced_equation_of_av_4123_4231():
    image, equation = reduced_equation(STACKED)
    y = r / (1 + r)
    stated = kernel(a) * A(0) - 1 + x / a * F - y * a / (1 - a) * (A(1) - F)
    assert cancel(image - (x * (1 - a) / (1 - a - y)).subs(IN_R)) == 0
    assert not cancel(equation / stated.subs(IN_R)).has(A, F)


def test_9_the_equations_of_av_4231_4321():
    """They are iterated, with x of weight 2, and u and v of weight 1."""
    n = 6
    ring = fmpz_mpoly_ctx.get(("x", "u", "v"))
    x, u, v = ring.gens()

    def cut(series):
        return ring.from_dict({k: c for k, c in series.terms() if k[0] + sum(k) <= 2 * n})

    def by_horner(series, second):
        """With f(v) for u and `second` for v; and the divided difference between u and f(v)."""
        value = difference = ring.constant(0)
        for power in range(2 * n + 1, -1, -1):
            row = (c * x**i * second**k for (i, j, k), c in series.terms() if j == power)
            difference = cut(difference * u + value)
            value = cut(value * image + sum(row))
        return value, difference

    inverse = cut(sum((v + x) ** k for k in range(2 * n + 1)))
    image = cut(x * (1 - v) * inverse)
    A = S = ring.constant(0)
    for _ in range(2 * n + 1):
        F = A.subs({"v": 0})
        A = cut(1 + v * A + x * (A - F) / v + (image - x) * by_horner(S, v)[0])
        G = cut(A + u * inverse * by_horner((u - x) * S, u)[1])
        S = v * (G.compose(x, u, u) - G) / (u - v)
    assert [A[k, 0, 0] for k in range(n + 1)] == brute_force_terms(basis_of("4231,4321"), n)
