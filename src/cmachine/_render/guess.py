"""A guess, and the terms that extend its series, as text, LaTeX, SymPy input or JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from cmachine._render.document import Section, as_latex, as_text
from cmachine._runtime.digits import to_decimal
from cmachine.series._guessing.result import Guess
from cmachine.series._guessing.text import paragraphs


def sections(guess: Guess, terms: Sequence[int] = ()) -> list[Section]:
    """What there is to say. `terms` are all of the extended series, the given ones first."""
    found = [Section(prose, formulas, notes=notes) for prose, formulas, notes in paragraphs(guess)]
    later = enumerate(terms[len(guess.series) :], guess.series.last + 1)
    if values := [f"a({n}) = {to_decimal(term)}" for n, term in later]:
        found.append(Section("If the equation is true, the sequence continues:", values))
    return found


def guess_text(guess: Guess, terms: Sequence[int] = ()) -> str:
    """Plain text."""
    return as_text(sections(guess, terms))


def guess_latex(guess: Guess, terms: Sequence[int] = ()) -> str:
    """A whole document."""
    return as_latex(sections(guess, terms))


def guess_sympy(guess: Guess, terms: Sequence[int] = ()) -> str:
    """A Python program that defines `equation`, None if there is none, and perhaps `recurrence`."""
    lines = [f"# {line}".rstrip() for line in guess_text(guess, terms).splitlines()]
    if guess.shape is None:
        return "\n".join([*lines, "equation = None"])
    lines += [
        "from sympy import Eq, Function, symbols",
        "",
        'x, n = symbols("x n")',
        'F, a = symbols("F a", cls=Function)',
        *(f"F{k} = F(x)" + f".diff(x, {k})" * (k > 0) for k in range(guess.shape.order + 1)),
        f"equation = Eq({guess.equation}, 0)",
    ]
    if guess.recurrence:
        lines.append(f"recurrence = Eq({guess.recurrence}, 0)  # n >= {guess.recurrence_start}")
    return "\n".join(lines)


def guess_json(guess: Guess, terms: Sequence[int] = ()) -> dict[str, Any]:
    """The content of the JSON object."""
    shape = asdict(guess.shape) if guess.shape else dict.fromkeys(("order", "degree", "x_degree"))
    return {
        "found": guess.found,
        "status": "guessed" if guess.found else "not found",
        "kind": guess.kind,
        "equation": guess.equation,
        **shape,
        "spare": guess.spare,
        "recurrence": guess.recurrence,
        "recurrence_start": guess.recurrence_start,
        "excluded": [asdict(shape) for shape in guess.excluded],
        "undecided": [asdict(shape) for shape in guess.undecided],
        "complete": guess.complete,
        "egf": guess.egf,
        "offset": guess.series.offset,
        "origin": guess.origin,
        "terms_given": len(guess.series),
        "remarks": list(guess.remarks),
        **({"terms": [to_decimal(term) for term in terms]} if terms else {}),
    }
