"""Cuts that cost no convolution: those that set a plain stack on top of a state.

A plain stack is a one-entry state S whose only push leads to S followed by S. It is emptied in
T(S) = C(x) ways, where C is the Catalan series. Put x = u (1 - u). Then C = 1 / (1 - u), so a push
to S followed by s adds x N(S) T(s) = u^2 T(s), and every coefficient of the recurrence is a
polynomial in u. The kernel finds the series in u, with no counter for the height of the stack.
"""

from cmachine._models.model import CounterModel, Part, Rule


def cuts_only_stacks(model: CounterModel) -> bool:
    """Whether every move with several parts is a push of a plain stack on one other part."""
    cutting = [rule for rule in model.pushes if len(rule.parts) > 1]
    return (
        all(len(rule.parts) <= 1 for rule in model.pops)
        and all(len(rule.parts) == 2 and rule.split is None for rule in cutting)
        and all(_is_plain_stack(model, mode) for mode in {rule.parts[0].mode for rule in cutting})
    )


def _is_plain_stack(model: CounterModel, mode: int) -> bool:
    stack = Part(mode, ())
    pushes = [rule for rule in model.pushes if rule.source == mode]
    return model.modes[mode].base == 1 and pushes == [Rule(mode, (), (stack, stack))]
