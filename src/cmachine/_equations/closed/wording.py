"""A closed form and its derivation, as formulas and steps."""

from collections.abc import Callable
from itertools import combinations, permutations

from cmachine._equations.answer import Step
from cmachine._equations.closed.constants import F, others
from cmachine._equations.closed.difference import Difference, W, far_point, root_of
from cmachine._equations.closed.evaluation import radicand
from cmachine._equations.closed.fraction import Fraction
from cmachine._equations.closed.linear import FIXED_POINT, KERNEL, coefficients, compose, factors
from cmachine._equations.closed.reduction import Linked, R
from cmachine._equations.closed.sums import Sums
from cmachine._equations.expression import Expression
from cmachine._equations.ratio import NAMES, ONE, ZERO, Ratio, constant
from cmachine._equations.spelling import spell_quotient, spell_sum

_PARAMETER = "r = (1 - 2*x - sqrt(1 - 4*x))/(2*x)"


def formulas(linked: Linked, form: Fraction | Sums) -> tuple[str, ...]:
    """F first, then the symbols in it."""
    lines = _fraction(form) if isinstance(form, Fraction) else _sums(linked, form)
    if form.equation.relation is not None:
        lines.append(f"w = {_small_root(form.equation.relation, FIXED_POINT)}")
    return (*lines, _PARAMETER)


def steps(linked: Linked, form: Fraction | Sums, not_d_finite: bool) -> tuple[Step, ...]:
    equation = form.equation
    found = [
        Step(
            "Put x = r/(1 + r)^2. The kernel method removes every catalytic variable but one, and "
            "leaves one equation for a combination U of the unknown series.",
            (
                _equation(linked.here, "U(a)", linked.there, "U(f(a))", linked.right, "a"),
                f"f(a) = {_spell(linked.f, 'a')}",
            ),
        ),
        _coordinate(equation),
    ]
    if isinstance(form, Fraction):
        text = (
            "The factor of V(z) vanishes at 0, so the coefficients of V obey a three-term "
            "recurrence, and V is a power series for only one value of F. The minimal solution of "
            "the adjoint recurrence gives that value as a continued fraction."
        )
    else:
        text = (
            "At a small root of the factor of V(z), the equation gives V(qz); and iterating it "
            "gives the same value as a convergent sum. Each such root yields a linear condition on "
            "the constants, and their determinant is not zero."
        )
    found.append(Step(text))
    if not_d_finite:
        text = (
            "As r tends to 1, the number of sign changes among the fraction's continuants grows "
            "without bound, and it changes only at a pole of F. So F has infinitely many poles "
            "between 0 and 1/4, and is not D-finite."
        )
        found.append(Step(text))
    return tuple(found)


def _coordinate(equation: Difference) -> Step:
    text = "In the coordinate z, the map f is the multiplication by q"
    lines = (f"a = {_spell(equation.catalytic)}", f"q = {_spell(equation.q)}")
    if equation.relation is not None:
        relation = f"{_spell(equation.relation)} = 0"
        return Step(f"{text}; w is the small fixed point. Write V(z) for U(a).", (relation, *lines))
    return Step(
        f"{text}. Adding a polynomial to U and moving linear factors gives a power series V.",
        (*lines, _equation(equation.here, "V(z)", equation.there, "V(q*z)", equation.right, "z")),
    )


def _fraction(form: Fraction) -> list[str]:
    q = form.equation.q
    plain = q.denominator.is_one() and q.numerator.coeffs() == [1]

    def in_k(polynomial: Ratio) -> list[str]:
        terms = []
        for j, c in enumerate(coefficients(polynomial, KERNEL)):
            if c and j and plain:
                low = min(key[0] for key in c.numerator.monoms())
                exponent = _times_k(j * q.numerator.total_degree(), low)
                terms.append(_spell(c / R**low, times=f"r**{exponent}"))
            elif c:
                terms.append(_spell(c, times=f"q**{_times_k(j, 0)}" if j else None))
        return terms

    common = Ratio(form.top[0].numerator.gcd(form.top[1].numerator), ONE.denominator)
    top, bottom = (
        spell_sum(_spell(c, times=name) for c, name in zip(pair, ("T[1]", None), strict=True) if c)
        for pair in ([c / common for c in form.top], form.bottom)
    )
    d = in_k(-form.d)
    last = f"{d[0]}/T[k + 1]" if len(d) == 1 else f"({spell_sum(d)})/T[k + 1]"
    return [
        f"F = {_spell(common, times=f'({top})')}/({bottom})",
        f"T[k] = {spell_sum([*in_k(form.b), last])}",
        *([] if plain else [f"q = {_spell(q)}"]),
    ]


def _times_k(slope: int, offset: int) -> str:
    text = spell_sum([f"{slope}*k" if slope > 1 else "k", *([str(offset)] if offset else [])])
    return text if text == "k" else f"({text})"


def _sums(linked: Linked, form: Sums) -> list[str]:
    """With an irrational fixed point the polynomials are shorter in a, so they are given in a."""
    equation = form.equation
    in_a = equation.relation is not None
    source: Linked | Difference = linked if in_a else equation
    name, summand = ("a", "G") if in_a else ("z", "R")
    place: Callable[[str], str] = (lambda z: f"a({z})") if in_a else str
    size = len(form.kernels)
    keys = [(), (F,), *((value,) for value in others(source.right))]
    top, bottom = (_determinant([first, *range(2, size + 1)]) for first in (0, 1))
    weight = f"-Q({place('q**j*z')})/P({place('q**(j + 1)*z')})"
    lines = [
        f"F = -{top}/{bottom}",
        f"S(i, z) = Sum({summand}(i, {place('q**k*z')})"
        f"*Product({weight}, (j, 0, k - 1)), (k, 0, oo))",
        *(["G(i, a) = R(i, a) - R(i, w)*(P(a) + Q(a))/(P(w) + Q(w))"] if in_a else []),
        f"P({name}) = {_spell(source.here, name)}",
        f"Q({name}) = {_spell(source.there, name)}",
        *(
            f"R({i}, {name}) = {_spell(source.right.get(key, ZERO), name)}"
            for i, key in enumerate(keys)
        ),
    ]
    for i, kernel in enumerate(form.kernels, 1):
        if in_a:
            root = _small_root(_factor_in_a(linked, equation, kernel), KERNEL)
            lines += [f"z{i} = (w - a{i})/(v - a{i})", f"a{i} = {root}"]
        else:
            lines.append(f"z{i} = {_small_root(kernel, KERNEL)}")
    if in_a:
        other = spell_sum([_spell(far_point(linked.f, W) + W), "-w"])
        lines += ["a(z) = (w - v*z)/(1 - z)", f"v = {other}"]
    return [*lines, f"q = {_spell(equation.q)}"]


def _factor_in_a(linked: Linked, equation: Difference, kernel: Ratio) -> Ratio:
    return next(
        factor
        for factor, _ in factors(linked.here.numerator, KERNEL)
        if (compose(factor, KERNEL, equation.catalytic).numerator % kernel.numerator).is_zero()
    )


def _determinant(columns: list[int]) -> str:
    terms = [
        "-" * (sum(a > b for a, b in combinations(order, 2)) % 2)
        + "*".join(f"S({column}, z{row})" for row, column in enumerate(order, 1))
        for order in permutations(columns)
    ]
    return terms[0] if len(terms) == 1 else f"({spell_sum(terms)})"


def _small_root(polynomial: Ratio, index: int) -> str:
    low, middle, *high = coefficients(polynomial, index)
    if not high:
        return _spell(root_of(polynomial))
    front = _spell(constant(-2) * low / middle)
    return f"{front}/(1 + sqrt(1 - {_spell(ONE - radicand(polynomial, index))}))".replace(
        "- -", "+ "
    )


def _equation(here: Ratio, at: str, there: Ratio, moved: str, right: Expression, name: str) -> str:
    left = spell_sum([_spell(here, name, at), _spell(there, name, moved)])
    named = [((), None), ((F,), "F"), *(((v,), f"c{i}") for i, v in enumerate(others(right), 1))]
    terms = (_spell(right[key], name, times) for key, times in named if key in right)
    return f"{left} = {spell_sum(terms)}"


def _spell(value: Ratio, name: str = "z", times: str | None = None) -> str:
    if not value:
        return "0"
    names = ("r", name, "w", *NAMES[3:])
    return spell_quotient(value.numerator, value.denominator, [times] if times else [], names)
