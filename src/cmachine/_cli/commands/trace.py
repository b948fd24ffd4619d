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
from cmachine._patterns.parse import is_permutation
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

    For a permutation outside the class, show the forbidden occurrence. PERM is written like
    3142 or 3 1 4 2, or given as @FILE.
    """
    first = 1 if pegs is None else 0  # where PERM begins, if its entries are separate arguments
    if len(words) <= first:
        raise InputError("give BASIS and PERM, as in: cmachine trace 321 3142")
    start = first if is_permutation(words[first:]) else len(words) - 1
    trace = read_class(words[:start], container, pegs).trace(" ".join(words[start:]), budget=budget)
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
