"""Read the position of a known singularity, such as `1/4` or `3 - 2*sqrt(2)`, to any precision."""

import ast
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import arb

from cmachine._runtime.errors import InputError

Bias = str | int | float | Decimal | Fraction

_LONGEST = 3000
_OPERATIONS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS = {"sqrt": arb.sqrt, "exp": arb.exp, "log": arb.log}
_CONSTANTS = {"pi": arb.pi, "e": arb.const_e}


def read_bias(bias: Bias) -> arb:
    """The number, at the working precision. Decimals are taken as exact."""
    text = str(bias).strip().lower().replace("^", "**").replace("\N{MINUS SIGN}", "-")
    try:
        if len(text) > _LONGEST:
            raise SyntaxError
        value = _value(ast.parse(text, mode="eval").body, text)
    except (SyntaxError, ValueError, KeyError, RecursionError, MemoryError):
        raise InputError(
            f"cannot read the singularity {str(bias)!r:.60}: write it as 1/4, 0.25 or 3-2*sqrt(2)"
        ) from None
    if not value.is_finite() or not abs(abs(value).log()) < 1e6:
        raise InputError(f"the singularity must be a real number other than 0, not {bias!s:.60}")
    return value


def _value(node: ast.expr, text: str) -> arb:
    match node:
        case ast.Constant(value=int() | float()):
            return arb(ast.get_source_segment(text, node))
        case ast.Name(id=name):
            return _CONSTANTS[name]()
        case ast.UnaryOp(op=op, operand=operand):
            return _OPERATIONS[type(op)](_value(operand, text))
        case ast.BinOp(left=left, op=op, right=right):
            return _OPERATIONS[type(op)](_value(left, text), _value(right, text))
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]):
            return _FUNCTIONS[name](_value(argument, text))
    raise SyntaxError
