"""`cmachine trace`."""

import click

from cmachine._cli.options import (
    budget_options,
    container_option,
    output_options,
    pegs_option,
    read_class,
)
from cmachine._cli.output import Output
from cmachine._runtime.budget import Budget
from cmachine._runtime.errors import InputError


@click.command("trace")
@click.argument("words", nargs=-1, metavar="BASIS PERM")
@container_option
@pegs_option
@output_options
@budget_options
def command(
    words: tuple[str, ...], container: bool, pegs: str | None, output: Output, budget: Budget
) -> None:
    """Show how the machine generates a permutation.

    For a permutation outside the class, show the forbidden occurrence. Quote a PERM that has
    spaces, or give it as @FILE.
    """
    if len(words) < 1 + (pegs is None):
        raise InputError("give BASIS and PERM, as in: cmachine trace 321 3142")
    trace = read_class(words[:-1], container, pegs).trace(words[-1], budget=budget)
    if not output.json:
        output.lines([str(trace)])
        return
    output.object(
        {
            "basis": trace.basis,
            "permutation": trace.permutation,
            "member": trace.member,
            "container": trace.container,
            "symmetry": trace.symmetry,
            "generated": trace.generated,
            "operations": [
                {"op": move.op} if move.gap is None else {"op": move.op, "gap": move.gap}
                for move in trace.operations
            ],
            "pattern": trace.pattern,
            "occurrence": trace.occurrence,
        }
    )
