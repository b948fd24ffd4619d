"""What the report says, chapter by chapter, with the commands that reproduce each."""

import shlex
from collections.abc import Iterator

from cmachine._analysis.dossier import Dossier, Figure, Gap
from cmachine._analysis.drawing import DIGITS
from cmachine._analysis.solution import Solution
from cmachine._analysis.structure import Structure
from cmachine._patterns.basis import spell_basis, spell_class
from cmachine._patterns.pegs.polynomial import spell_polynomial
from cmachine._render import equations, guess, solution
from cmachine._render.document import Section
from cmachine._render.report.blocks import (
    Block,
    Claim,
    Commands,
    Folded,
    Mark,
    absence,
    claim,
    image,
    table,
)
from cmachine._render.report.mathml import estimate, message, prose
from cmachine._runtime.digits import to_decimal
from cmachine.series._asymptotics.text import indices, provenance, singularity_rows

_TERMS_SHOWN = 16
_POLES_LISTED = 4
_PICTURES: dict[str, tuple[str, Mark | None]] = {
    "pegs": ("Peg diagram", "proved"),
    "sequence": ("Generation sequence", None),
    "automaton": ("Automaton", "proved"),
    "poles": ("Poles", None),
    "ratios": ("Ratio plot", None),
    "singularities": ("Singularities", "estimated"),
    "permutation": ("Plot of a member", None),
    "heatmap": ("Heat map", "estimated"),
}


def structure(dossier: Dossier) -> Iterator[Block]:
    info = dossier.info
    if isinstance(info, Gap):
        yield absence("Structure", info)
    else:
        yield Claim(message(str(info).partition("\n")[0]), "proved")
        for symmetry, container in zip(info.symmetries, info.containers, strict=True):
            generated = "the class" if symmetry == "identity" else f"its {symmetry}"
            text = f"The container {spell_class(container.basis)} generates {generated}."
            yield claim(f"{text} {_growth(container)}", "proved")
        if not info.machine:
            yield claim(f"The class itself. {_growth(info.structure)}", "proved")
        if info.promise:
            yield claim(info.conclusion.replace(" (proved)", ""), "proved")
    yield from _closing(dossier, ["info {}"], "pegs", "sequence")


def _growth(found: Structure) -> str:
    text = f"{'I' if found.type == 'other' else f'Its type is {found.type}: i'}{found.reason[1:]}."
    if found.polynomial and any(found.polynomial) and found.initial_counts is not None:
        formula = spell_polynomial(found.polynomial)
        text += f" Its members of length `n >= {len(found.initial_counts)}` number `{formula}`."
    return text


def rules(dossier: Dossier) -> Iterator[Block]:
    if isinstance(dossier.equations, Gap):
        yield absence("Rules and equations", dossier.equations)
    else:
        model, moves, *system = equations.sections(dossier.equations)
        yield claim(model, "proved")
        yield from _images(dossier, "automaton")
        yield claim(moves, "proved")
        yield from (claim(part, "proved" if part.formulas else None) for part in system)
    yield _commands(dossier, ["equations {}"] * _applies(dossier.equations), "automaton")


def terms(dossier: Dossier) -> Iterator[Block]:
    counts = dossier.counts
    if isinstance(counts, Gap):
        yield absence("Terms", counts)
    else:
        text = f"The number `a(n)` of members of length `n`, by the method '{counts.method}'."
        yield claim(Section(text, notes=[r.replace("`", "") for r in counts.remarks]), "proved")
        rows = [(str(n), to_decimal(term)) for n, term in enumerate(counts.terms)]
        if not counts.terms[-1]:
            rows = rows[: counts.terms.index(0)]
            yield claim(f"The class is finite: `a(n) = 0` for `n >= {len(rows)}`.", "proved")
        yield table(["`n`", "`a(n)`"], rows[:_TERMS_SHOWN])
        if later := rows[_TERMS_SHOWN:]:
            yield Folded(f"Terms up to n = {len(rows) - 1}", [table(["`n`", "`a(n)`"], later)])
    yield _commands(dossier, ["count {} -n {n}"])


def generating_function(dossier: Dossier) -> Iterator[Block]:
    found, constants, commands = dossier.solution, dossier.constants, ["solve {}"]
    if isinstance(found, Gap):
        yield absence("Solving", found)
    elif found.kind == "unsolved":
        yield Claim(message(f"No generating function was derived: {found.remark}."))
    else:
        amplitude, poles = constants if isinstance(constants, tuple) else (None, ())
        sections = list(solution.sections(found, amplitude, poles[:_POLES_LISTED]))
        steps = next((k for k, s in enumerate(sections) if s.text.startswith("1. ")), len(sections))
        for section in sections[:steps]:
            yield claim(
                section, mark_of(found) if section.formulas or section is sections[0] else None
            )
        yield Folded("Derivation", [*map(claim, sections[steps:])])
    if isinstance(constants, Gap):
        yield absence("Amplitude and poles", constants)
    yield from _images(dossier, "poles")
    if isinstance(dossier.guess, Gap):
        yield absence("Guessing", dossier.guess)
    elif dossier.guess:
        commands.append("guess --basis {} -n {n}")
        yield claim("A search for an equation that the terms satisfy gave the following.")
        for section in guess.sections(dossier.guess):
            is_guess = section.formulas or section.text.startswith("Guessed")
            is_proof = section.text.startswith("Excluded")
            yield claim(section, "guessed" if is_guess else "proved" if is_proof else None)
    yield _commands(dossier, commands, "poles")


def mark_of(found: Solution) -> Mark:
    return "proved" if found.proved else "guessed"


def asymptotics(dossier: Dossier) -> Iterator[Block]:
    result = dossier.asymptotics
    if isinstance(result, Gap):
        yield absence("Asymptotics", result)
    elif result:
        named = {"g": result.growth_rate, "alpha": result.alpha, "C": result.amplitude}
        form = "`C*g**n*n**(-1 - alpha)`"
        text = f"The terms behave like {form}{indices(result)}. Source: {provenance(result)}."
        if result.doubts:
            text = f"The estimate of {form} is unreliable: {'; '.join(result.doubts)}."
        values = [estimate(name, value) for name, value in named.items() if value]
        notes = [message(f"Note: {remark}.") for remark in result.remarks]
        yield Claim(prose(text), "estimated", values, notes)
        if result.singularities:
            yield claim("The nearest singularities, with their exponents:", "estimated")
            yield table(
                ["`x`", "`alpha`", ""],
                [
                    [c.replace("-", "\N{MINUS SIGN}") for c in row]
                    for row in singularity_rows(result)
                ],
            )
    command = f"asymptotics --basis {{}} -n {{n}} --digits {DIGITS}"
    yield from _closing(dossier, [command] * _applies(result), "ratios", "singularities")


def members(dossier: Dossier) -> Iterator[Block]:
    yield from _closing(dossier, [], "permutation", "heatmap")


def _applies(part: object) -> bool:
    return part.applies if isinstance(part, Gap) else True


def _closing(dossier: Dossier, commands: list[str], *pictures: str) -> Iterator[Block]:
    yield from _images(dossier, *pictures)
    yield _commands(dossier, commands, *pictures)


def _images(dossier: Dossier, *pictures: str) -> Iterator[Block]:
    for name in pictures:
        if figure := dossier.figures.get(name):
            subject, mark = _PICTURES[name]
            if name == "poles" and isinstance(dossier.solution, Solution):
                mark = mark_of(dossier.solution)
            yield image(subject, figure, mark)


def _commands(dossier: Dossier, commands: list[str], *pictures: str) -> Commands:
    """In the commands, {} stands for the basis and {n} for the last length that was counted."""
    n = 10 if isinstance(dossier.counts, Gap) else len(dossier.counts.terms) - 1
    for name in pictures:
        if isinstance(dossier.figures.get(name), Figure):
            sizes = {"ratios": " -n {n}", "singularities": " -n {n}"}.get(name, "")
            commands = [*commands, f"draw {{}} --picture {name}{sizes} -o {name}.svg"]
    basis = shlex.quote(spell_basis(dossier.basis) or "Av()")
    return Commands([f"cmachine {command.format(basis, n=n)}" for command in commands])
