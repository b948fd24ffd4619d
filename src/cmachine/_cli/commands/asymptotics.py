"""`cmachine asymptotics`."""

from typing import TYPE_CHECKING

import click

from cmachine._cli.options import budget_options, output_options
from cmachine._cli.output import Output
from cmachine._cli.series_input import series_options
from cmachine._runtime.budget import Budget
from cmachine._runtime.errors import Interrupted, LimitReached
from cmachine.series import Series
from cmachine.series._asymptotics.limits import DEFAULT_DIGITS, MOST_DIGITS, MOST_PREDICTED

if TYPE_CHECKING:
    from cmachine.series import Asymptotics


@click.command("asymptotics")
@series_options
@click.option(
    "--digits",
    type=click.IntRange(1, MOST_DIGITS),
    default=DEFAULT_DIGITS,
    show_default=True,
    metavar="D",
    help="Stop taking in terms once so many digits are there.",
)
@click.option(
    "--bias", metavar="X", help="The exact position of a singularity, as 1/4 or '3-2*sqrt(2)'."
)
@click.option(
    "--predict",
    type=click.IntRange(0, MOST_PREDICTED),
    default=0,
    metavar="K",
    help="Estimate K further terms.",
)
@output_options
@budget_options
def command(
    series: Series, digits: int, bias: str | None, predict: int, output: Output, budget: Budget
) -> None:
    """Estimate C, g and alpha in a(n) ~ C g^n n^(-1-alpha).

    FILE holds the terms: a b-file, an OEIS entry, a list, CSV or JSON; - is standard input.
    """
    from cmachine.series._asymptotics.estimate import asymptotics

    try:
        result = asymptotics(series, digits=digits, bias=bias, predict=predict, budget=budget)
    except (LimitReached, Interrupted) as stop:
        if stop.partial:
            _show(stop.partial, output)
        raise
    _show(result, output)


def _show(result: "Asymptotics", output: Output) -> None:
    from cmachine.series._asymptotics.text import as_data

    output.result(str(result), as_data(result))
