"""Formulas, in the syntax that `_equations/answer.py` describes, as LaTeX and for SymPy.

They are parsed here and never evaluated. Sums and products are flat, so any length will do.
"""

import re
from collections.abc import Callable, Iterator
from textwrap import wrap
from typing import Any, NamedTuple

from cmachine._runtime.digits import from_decimal

_TOKEN = re.compile(r"\s*(\d+(?:\.\d+)?|[A-Za-z]\w*|\*\*|[<>]=|\S)", re.ASCII)
_LEVELS = (
    ("relation", ("=", "<=", ">=", "<", ">")),
    ("sum", ("+", "-")),
    ("product", ("*", "/")),
)
_RELATIONS = {"=": "=", "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">"}
_GREEK = {"alpha", "beta", "gamma", "delta", "lambda", "mu", "phi", "psi", "rho", "theta", "pi"}
_DIGITS_IN_A_ROW = 60
_WIDEST_FRACTION = 110  # in characters of LaTeX; a wider one is set with a slash, so it can break


class _Node(NamedTuple):
    """`text` is a name or a number; `joins` has the operator before each child of a chain."""

    kind: str
    text: str = ""
    children: tuple["_Node", ...] = ()
    joins: tuple[str, ...] = ()


def to_latex(formula: str) -> str:
    r"""For math mode.

    >>> print(to_latex("A_p(a) = 1 - x*(A_p(a) - A_p(0))/a"))
    A_{p}(a) = 1 - \frac{x (A_{p}(a) - A_{p}(0))}{a}
    """
    return _latex(_Parser(formula).whole())


def to_sympy(formula: str) -> Any:
    """An expression or an equation, in plain symbols and undefined functions."""
    import sympy

    functions: dict[str, Callable[..., Any]] = {
        "coeff": lambda y, t, k: sympy.diff(y, t, k).subs(t, 0) / sympy.factorial(k),
        "diff": sympy.diff,
        "sqrt": sympy.sqrt,
        "Sum": sympy.Sum,
        "Product": sympy.Product,
    }

    def build(node: _Node) -> Any:
        parts = [build(child) for child in node.children]
        pairs = zip(node.joins, parts, strict=False)
        match node.kind:
            case "number":
                text = node.text
                return sympy.Float(text) if "." in text else sympy.Integer(from_decimal(text))
            case "name":
                return sympy.oo if node.text == "oo" else sympy.Symbol(node.text)
            case "relation":
                return sympy.Eq(*parts, evaluate=False)
            case "sum":
                return sympy.Add(*(-part if join == "-" else part for join, part in pairs))
            case "product":
                return sympy.Mul(*(1 / part if join == "/" else part for join, part in pairs))
            case "power":
                return parts[0] ** parts[1]
            case "index":
                return sympy.IndexedBase(node.text)[tuple(parts)]
            case "call":
                return (functions.get(node.text) or sympy.Function(node.text))(*parts)
        return tuple(parts)

    return build(_Parser(formula).whole())


def names_in(formula: str) -> Iterator[tuple[str, bool]]:
    """Each name, and whether it is called."""
    return ((name, bool(call)) for name, call in re.findall(r"([A-Za-z]\w*)(\(?)", formula))


class _Parser:
    def __init__(self, formula: str) -> None:
        self._formula = formula
        self._tokens = ["", *reversed(_TOKEN.findall(formula))]

    def whole(self) -> _Node:
        node = self._chain(0)
        self._expect("")
        return node

    def _take(self, *choices: str) -> str | None:
        return self._tokens.pop() if self._tokens[-1] in choices else None

    def _expect(self, token: str) -> None:
        if self._take(token) is None:
            raise ValueError(f"unexpected {self._tokens[-1]!r} in the formula {self._formula!r}")

    def _chain(self, level: int) -> _Node:
        if level == len(_LEVELS):
            return self._power()
        kind, operators = _LEVELS[level]
        joins = [(self._take("-") or "") if kind == "sum" else ""]
        children = [self._chain(level + 1)]
        while operator := self._take(*operators):
            joins.append(operator)
            children.append(self._chain(level + 1))
        return children[0] if joins == [""] else _Node(kind, "", tuple(children), tuple(joins))

    def _power(self) -> _Node:
        if self._take("-"):
            return _Node("sum", "", (self._power(),), ("-",))
        base = self._atom()
        return _Node("power", "", (base, self._power())) if self._take("**") else base

    def _atom(self) -> _Node:
        if self._take("("):
            items = self._items(")")
            return items[0] if len(items) == 1 else _Node("tuple", "", items)
        if not (self._tokens[-1][:1].isalnum() and self._tokens[-1].isascii()):
            self._expect("(")
        token = self._tokens.pop()
        if token[0].isdigit():
            return _Node("number", token)
        if self._take("("):
            return _Node("call", token, self._items(")"))
        if self._take("["):
            return _Node("index", token, self._items("]"))
        return _Node("name", token)

    def _items(self, end: str) -> tuple[_Node, ...]:
        items = [self._chain(1)]
        while self._take(","):
            items.append(self._chain(1))
        self._expect(end)
        return tuple(items)


def _latex(node: _Node) -> str:
    children = node.children
    match node.kind:
        case "number":
            return r"\allowbreak ".join(wrap(node.text, _DIGITS_IN_A_ROW))
        case "name":
            return _name(node.text)
        case "index":
            return _name(node.text, *map(_latex, children))
        case "relation" | "sum":
            parts = []
            for join, child in zip(node.joins, children, strict=True):
                text = _latex(child) if node.kind == "relation" else _operand(child)
                parts.append(f"{_RELATIONS.get(join, join)} {text}".strip())
            return " ".join(parts)
        case "product":
            return _product(node)
        case "power":
            base, exponent = children
            if exponent.joins == ("", "/") and exponent.children[0].text == "1":
                return rf"\sqrt[{_latex(exponent.children[1])}]{{{_latex(base)}}}"
            plain = base.kind in ("number", "name", "index") or _is_function(base)
            return f"{_latex(base) if plain else _bracket(_latex(base))}^{{{_latex(exponent)}}}"
        case "call" if node.text == "sqrt":
            return rf"\sqrt{{{_latex(children[0])}}}"
        case "call" if node.text in ("coeff", "diff"):
            power = "" if children[2].text == "1" else f"^{{{_latex(children[2])}}}"
            t = _latex(children[1])
            head = f"[{t}{power}]" if node.text == "coeff" else rf"\partial_{{{t}}}{power}"
            return rf"{head}\,{_operand(children[0])}"
        case "call" if node.text in ("Sum", "Product"):
            index, low, high = map(_latex, children[1].children)
            sign = r"\sum" if node.text == "Sum" else r"\prod"
            return f"{sign}_{{{index} = {low}}}^{{{high}}} {_operand(children[0])}"
    return _name(node.text) + _bracket(", ".join(map(_latex, children)))


def _is_function(node: _Node) -> bool:
    return node.kind == "call" and node.text not in ("sqrt", "coeff", "diff", "Sum", "Product")


def _product(node: _Node) -> str:
    pairs = list(zip(node.joins, node.children, strict=True))
    top, bottom = ([child for join, child in pairs if (join == "/") == low] for low in (0, 1))

    def joined(factors: list[_Node]) -> str:
        texts = [_operand(factor) for factor in factors]
        for place, factor in enumerate(factors[:-1]):
            if factor.text in ("Sum", "Product"):
                texts[place] = _bracket(texts[place])
        dots = [r"\cdot " * (place > 0 and text[0].isdigit()) for place, text in enumerate(texts)]
        return " ".join(dot + text for dot, text in zip(dots, texts, strict=True))

    if not bottom:
        return joined(top)
    above, below = (_latex(side[0]) if len(side) == 1 else joined(side) for side in (top, bottom))
    if max(len(above), len(below)) <= _WIDEST_FRACTION:
        return rf"\frac{{{above}}}{{{below}}}"
    return rf"{joined(top)} \mathbin{{/}} {_bracket(below)}"


def _operand(node: _Node) -> str:
    return _bracket(_latex(node)) if node.kind == "sum" else _latex(node)


def _bracket(text: str) -> str:
    """Brackets that grow cannot break across lines, so they are used only around tall things."""
    tall = any(command in text for command in (r"\frac", r"\sum", r"\prod"))
    return rf"\left({text}\right)" if tall and len(text) <= 2 * _WIDEST_FRACTION else f"({text})"


def _name(name: str, *more: str) -> str:
    if name in ("", "oo"):
        return name and r"\infty"
    letters, *rest = re.findall(r"[A-Za-z]+|\d+", name)
    if len(letters) > 1:
        letters = f"\\{letters}" if letters in _GREEK else rf"\mathit{{{letters}}}"
    subscript = ",".join([*rest, *more])
    return f"{letters}_{{{subscript}}}" if subscript else letters
