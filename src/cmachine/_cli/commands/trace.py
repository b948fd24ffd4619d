"""`cmachine trace`."""

import click

from cmachine._analysis.av import Av
from cmachine._cli.options import budget_options, class_options, output_options
from cmachine._cli.output import Output
from cmachine._runtime.budget import Budget


@click.command("trace")
@class_options
@click.argument("perm")
@output_options
@budget_options
def command(av: Av, perm: str, output: Output, budget: Budget) -> None:
    """Show how the machine generates a permutation.

    For a permutation outside the class, show the forbidden occurrence. Quote a PERM that has
    spaces, or give it as @FILE.
    """
    trace = av.trace(perm, budget=budget)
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
