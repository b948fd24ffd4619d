"""Zeros of an approximant's leading coefficient: all of them roughly, and one precisely.

The zeros crowd along branch cuts, where double precision cannot evaluate the polynomial, and may be
multiple, which FLINT's certified root finder does not allow. So NumPy's zeros start an Aberth
iteration that holds the points in double precision and evaluates at the working precision.
"""

import numpy as np
from flint import acb, acb_poly, arb, arb_poly, ctx
from numpy.typing import NDArray

Points = NDArray[np.complex128]

RESOLUTION = 1e-12


def zeros(polynomial: arb_poly, unit: arb) -> Points:
    """The zeros other than 0, as multiples of `unit`, to about `RESOLUTION`."""
    scaled = [(c * unit**j).mid() for j, c in enumerate(polynomial.coeffs())]
    while scaled[0].is_zero():
        del scaled[0]
    largest = max(abs(c) for c in scaled)
    rough = np.array([float(c / largest) for c in reversed(scaled)])
    rough[np.abs(rough) < 1e-250] = 0
    points = np.roots(np.trim_zeros(rough)).astype(np.complex128)
    # A slight turn lets a conjugate pair part into two real zeros, and separates equal points.
    points *= 1 + 1e-9 * np.exp(1j * np.arange(1, len(points) + 1))
    function = acb_poly(scaled)
    slope = function.derivative()
    moving = np.arange(len(points))
    # A zero of multiplicity m takes about 16 m iterations.
    for _ in range(60 + 20 * len(points)):
        if not len(moving):
            break
        newton = np.array([complex(_newton(function, slope, acb(z))) for z in points[moving]])
        with np.errstate(all="ignore"):
            gaps = points[moving, None] - points[None, :]
            repulsion = np.where(gaps == 0, 0, 1 / gaps).sum(axis=1)
            step = np.nan_to_num(newton / (1 - newton * repulsion), posinf=0, neginf=0)
        points[moving] -= step
        # Convergence is quadratic at least once a step is small beside the gap to the next point.
        nearest = np.where(gaps == 0, np.inf, np.abs(gaps)).min(axis=1)
        size = np.abs(points[moving])
        settled = np.maximum(RESOLUTION / 100 * size, 1e-7 * np.minimum(nearest, size))
        moving = moving[np.abs(step) > settled]
    return points


def refine(polynomial: arb_poly, start: acb, multiplicity: int) -> acb:
    """The centre of a cluster of zeros, which is a simple zero of a derivative."""
    function = acb_poly(polynomial)
    for _ in range(multiplicity - 1):
        function = function.derivative()
    slope = function.derivative()
    point = start
    for _ in range(ctx.prec.bit_length() + 2):
        step = _newton(function, slope, point)
        if not step.is_finite():
            break
        point = (point - step).mid()
        if abs(step) < abs(point) * arb(2) ** (-ctx.prec // 2):
            break
    return point


def _newton(function: acb_poly, slope: acb_poly, point: acb) -> acb:
    return (function(point).mid() / slope(point).mid()).mid()
