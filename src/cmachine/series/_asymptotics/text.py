"""An estimate of asymptotics as plain text, and as the data of a JSON object."""

from typing import Any

from cmachine.series._asymptotics.result import (
    Asymptotics,
    Estimate,
    Singularity,
    decimal_text,
    error_text,
)

# The table of singularities is for finding one's way; JSON has every digit.
_TABLE_DIGITS = 12


def describe(result: Asymptotics) -> str:
    """The formula, the three estimates, the doubts, the singularities and the predicted terms."""
    lines = [f"a(n) ~ C g^n n^(-1-alpha){indices(result)}"]
    if result.reliable:
        lines.append(f"estimated, not proved: {provenance(result)}")
    else:
        lines += [f"UNRELIABLE: {result.doubts[0]}", *(f"  and {d}" for d in result.doubts[1:])]
    named = {"g": result.growth_rate, "alpha": result.alpha, "C": result.amplitude}
    if any(named.values()):
        lines += ["", *(f"{name:<5} = {value}" for name, value in named.items() if value)]
    if result.remarks:
        lines += ["", *(f"Note: {remark}." for remark in result.remarks)]
    if result.singularities:
        rows = [("singularity", "alpha", ""), *singularity_rows(result)]
        widths = [max(len(row[k]) for row in rows) for k in (0, 1)]
        lines += ["", *(f"{a:<{widths[0]}}  {b:<{widths[1]}}  {c}".rstrip() for a, b, c in rows)]
    if result.predicted:
        lines += ["", "predicted terms", *(f"a({n}) = {term}" for n, term in result.predicted)]
    return "\n".join(lines)


def indices(result: Asymptotics) -> str:
    """The n for which the formula is meant, if not all."""
    if result.period == 1:
        return ""
    return f" for n = {result.residue} mod {result.period}; the other terms are 0"


def provenance(result: Asymptotics) -> str:
    """How many approximants and terms stand behind the estimate."""
    if result.approximants == 1:
        return f"a differential equation fitted to {result.terms_used} terms"
    return (
        f"{result.approximants} differential approximants on {result.terms_used} terms, "
        f"{result.defective} dropped as defective"
    )


def singularity_rows(result: Asymptotics) -> list[tuple[str, str, str]]:
    """Position, exponent and role of each singularity, shortened for a table."""
    return [
        (_position(s), _short(s.alpha) if s.alpha else "?", "dominant" if s.dominant else "")
        for s in result.singularities
    ]


def _position(singularity: Singularity) -> str:
    real, imag = _short(singularity.real), _short(singularity.imag)
    if imag == "0":
        return real
    if real == "0":
        return f"{imag}i"
    return f"{real} {'-' if imag.startswith('-') else '+'} {imag.removeprefix('-')}i"


def _short(estimate: Estimate) -> str:
    value = estimate.value
    if len(value.as_tuple().digits) > _TABLE_DIGITS:
        value = type(value)(f"{value:.{_TABLE_DIGITS - 1}e}")
    return decimal_text(value)


def as_data(result: Asymptotics) -> dict[str, Any]:
    """The JSON object; what could not be estimated is null."""
    main = _estimates(
        growth_rate=result.growth_rate, alpha=result.alpha, amplitude=result.amplitude
    )
    return {
        "status": "estimated",
        "reliable": result.reliable,
        **main,
        "doubts": list(result.doubts),
        "remarks": list(result.remarks),
        "period": result.period,
        "residue": result.residue,
        "singularities": [
            {**_estimates(real=s.real, imag=s.imag, alpha=s.alpha), "dominant": s.dominant}
            for s in result.singularities
        ],
        "predicted": [
            {"n": n, "term": decimal_text(term.value), "error": error_text(term.error)}
            for n, term in result.predicted
        ],
        "terms_used": result.terms_used,
        "approximants": result.approximants,
        "defective": result.defective,
    }


def _estimates(**named: Estimate | None) -> dict[str, Any]:
    return {
        **{name: value and decimal_text(value.value) for name, value in named.items()},
        "errors": {name: value and error_text(value.error) for name, value in named.items()},
    }
