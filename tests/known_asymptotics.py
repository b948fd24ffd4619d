"""Sequences whose asymptotics are known by other means than differential approximants.

Each function takes a number of terms and returns them with (g, alpha, C) as 80-digit strings.
"""

from functools import wraps
from math import comb, isqrt

from flint import arb, arb_poly, ctx, fmpq, fmpz, fmpz_poly

SEQUENCES = {}


def known(function):
    @wraps(function)
    def with_digits(count):
        with ctx.workprec(400 + 4 * count):
            terms, *truth = function(count)
            digits = [arb(value).mid().str(80, radius=False) for value in truth]
        return [int(term) for term in terms], *digits

    SEQUENCES[function.__name__] = with_digits
    return with_digits


def _sqrt_pi():
    return arb.pi().sqrt()


def _catalan(count):
    return [comb(2 * n, n) // (n + 1) for n in range(count)]


def _partitions(count):
    return [fmpz(n).partitions_p() for n in range(count)]


def _times_partitions(terms, growth, alpha, amplitude):
    """A factor that is analytic in the unit disc and satisfies no linear differential equation."""
    product = fmpz_poly(terms) * fmpz_poly(_partitions(len(terms)))
    factor = arb_poly(_partitions(600))(1 / arb(growth))
    return [product[n] for n in range(len(terms))], growth, alpha, amplitude * factor


def _compositions(parts, count):
    """1/(1 - P) has a pole where P = 1."""
    terms = [1]
    for n in range(1, count):
        terms.append(sum(terms[n - part] for part in parts if part <= n))
    series = arb_poly([int(n in parts) for n in range(max(parts) + 1)])
    slope, x = series.derivative(), arb(0.8)
    for _ in range(20):
        x = (x - (series(x) - 1) / slope(x)).mid()
    return terms, 1 / x, -1, 1 / (x * slope(x))


def _floors(function, count):
    return [function(arb(n + 1)).mid().floor().unique_fmpz() for n in range(count)]


# Sequences that satisfy a small linear differential equation.


@known
def fibonacci(count):
    golden = (1 + arb(5).sqrt()) / 2
    return [fmpz.fib_ui(n) for n in range(count)], golden, -1, 1 / arb(5).sqrt()


@known
def triple_pole(count):
    return [n * n * 3**n + 2**n for n in range(count)], 3, -3, 1


@known
def cubes(count):
    return [n**3 for n in range(count)], 1, -4, 1


@known
def catalan(count):
    return _catalan(count), 4, 0.5, 1 / _sqrt_pi()


@known
def motzkin(count):
    terms = [sum(comb(n, 2 * k) * c for k, c in enumerate(_catalan(n + 1))) for n in range(count)]
    return terms, 3, 0.5, arb(27).sqrt() / (2 * _sqrt_pi())


@known
def ternary_trees(count):
    terms = [comb(3 * n, n) // (2 * n + 1) for n in range(count)]
    return terms, fmpq(27, 4), 0.5, arb(3).sqrt() / (4 * _sqrt_pi())


@known
def logarithm(count):
    return [comb(2 * n, n) ** 2 for n in range(count)], 16, 0, 1 / arb.pi()


@known
def apery(count):
    terms = [sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(count)]
    silver = 1 + arb(2).sqrt()
    return terms, silver**4, 0.5, silver**2 / (arb(2) ** 2.25 * _sqrt_pi() ** 3)


@known
def pole_and_square_root(count):
    return [4**n - comb(2 * n, n) for n in range(count)], 4, -1, 1


@known
def alternating(count):
    return [(-1) ** n * c for n, c in enumerate(_catalan(count))], -4, 0.5, 1 / _sqrt_pi()


@known
def periodic(count):
    """Dyck paths by their length."""
    terms = [0 if n % 2 else comb(n, n // 2) // (n // 2 + 1) for n in range(count)]
    return terms, 2, 0.5, arb(8).sqrt() / _sqrt_pi()


@known
def two_on_a_circle(count):
    return [comb(n, n // 2) for n in range(count)], 2, -0.5, arb(2).sqrt() / _sqrt_pi()


@known
def hidden_by_a_large_start(count):
    return [3**n + 10**40 * 2**n for n in range(count)], 3, -1, 1


WITH_AN_EQUATION = list(SEQUENCES)

# Sequences that satisfy none.


@known
def compositions_into_squares(count):
    return _compositions({k * k for k in range(1, 30)}, count)


@known
def compositions_into_primes(count):
    return _compositions({n for n in range(700) if fmpz(n).is_prime()}, count)


@known
def rooted_trees(count):
    """T = x exp(T + S), with S the sum of T(x^k)/k for k > 1, is singular where T = 1."""
    terms, weights = [0, 1], [0]
    for n in range(1, max(count, 260)):
        weights.append(sum(d * terms[d] for d in range(1, n + 1) if n % d == 0))
        terms.append(sum(weights[k] * terms[n - k + 1] for k in range(1, n + 1)) // n)
    inner = [sum(d * terms[d] for d in range(1, n // 2 + 1) if n % d == 0) for n in range(1, 520)]
    slope = arb_poly(inner)
    tail, x = slope.integral(), arb(0.338)
    for _ in range(10):
        x = (x - (x.log() + tail(x) + 1) / (1 / x + slope(x))).mid()
    return terms[:count], 1 / x, 0.5, ((1 + x * slope(x)) / 2).sqrt() / _sqrt_pi()


@known
def masked_square_root(count):
    return _times_partitions(_catalan(count), 4, 0.5, 1 / _sqrt_pi())


@known
def masked_logarithm(count):
    return _times_partitions([comb(2 * n, n) ** 2 for n in range(count)], 16, 0, 1 / arb.pi())


@known
def masked_double_pole(count):
    return _times_partitions([n * 3**n for n in range(count)], 3, -2, 1)


@known
def masked_pole_and_square_root(count):
    return _times_partitions([4**n + comb(2 * n, n) for n in range(count)], 4, -1, 1)


@known
def masked_two_on_a_circle(count):
    terms = [comb(n, n // 2) for n in range(count)]
    return _times_partitions(terms, 2, -0.5, arb(2).sqrt() / _sqrt_pi())


@known
def masked_periodic(count):
    terms, growth, _, amplitude = masked_square_root.__wrapped__(count)
    spread = [terms[n // 3] if n % 3 == 1 else 0 for n in range(count)]
    rate = arb(growth).root(3)
    return spread, rate, 0.5, amplitude * arb(27).sqrt() / rate


@known
def rounded_power(count):
    third = arb(1) / 3
    return _floors(lambda n: arb.pi() ** n * n**third, count), arb.pi(), -1 - third, arb.pi()


@known
def rounded_square_roots(count):
    return [isqrt(n * 25**n) for n in range(count)], 5, -1.5, 1


@known
def irrational_correction(count):
    def term(n):
        return arb.const_e() ** (2 * n) * (1 / n.sqrt() + n ** -arb(2).sqrt())

    return _floors(term, count), arb(2).exp(), -0.5, arb(2).exp()


@known
def close_poles(count):
    return _times_partitions([20**n + 3 * 19**n for n in range(count)], 20, -1, 1)


WITHOUT_AN_EQUATION = [name for name in SEQUENCES if name not in WITH_AN_EQUATION]
