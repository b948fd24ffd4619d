"""Random counter models that no container has: any guards, merges, splits and multiplicities."""

from hypothesis import strategies as st

from cmachine._models.model import Bound, CounterModel, Mode, Part, Rule, Split, Sum


def models(stacks=False):
    return st.randoms(use_true_random=True).map(lambda random: random_model(random, stacks))


def random_model(random, stacks=False):
    # Mode 1 has a state of every size, so that each move has somewhere to go.
    shapes = [(0, 0), (1, 1)]
    shapes += [(random.randint(0, 5), random.randint(1, 3)) for _ in range(random.randint(0, 3))]
    modes = [Mode(f"M{i}", *shape) for i, shape in enumerate(shapes)]
    pushes, pops = [], []
    for source, mode in enumerate(modes):
        for _ in range(random.randint(1, 5)):
            lows = random.choices([0, 1, 2], [6, 2, 1], k=mode.counters)
            guard = tuple(Bound(low, random.random() < 0.15) for low in lows)
            rule = _move(random, modes, source, guard, 1, may_split=True)
            pushes.append(rule._replace(multiplicity=random.choice([1, 1, 1, 2, 7])))
        if source:
            pops += [_move(random, modes, source, guard, -1) for guard in _partition(mode.counters)]
    if stacks:
        stack = Part(len(modes), ())
        for source, mode in enumerate(modes[1:], 1):
            guard = tuple(Bound(random.randint(0, 1), False) for _ in range(mode.counters))
            (buried,) = _move(random, modes, source, guard, 0).parts
            pushes.append(Rule(source, guard, (stack, buried), None, random.randint(1, 2)))
        pushes += [Rule(0, (), (stack,)), Rule(stack.mode, (), (stack, stack))]
        pops.append(Rule(stack.mode, (), ()))
        modes.append(Mode("S", 0, 1))
    return CounterModel(tuple(modes), tuple(pushes), tuple(pops))


def _partition(counters):
    """By the first counter that is not zero."""
    for zeros in range(counters + 1):
        bounds = [Bound(0, True)] * zeros + [Bound(1, False)] + [Bound(0, False)] * counters
        yield tuple(bounds[:counters])


def _move(random, modes, source, guard, change, may_split=False):
    size = modes[source].base + sum(bound.low for bound in guard) + change
    if size == 0:
        return Rule(source, guard, ())
    free = [i for i, bound in enumerate(guard) if not bound.exact]
    split = random.choice(free) if may_split and free and random.random() < 0.6 else None
    extra = random.randint(0, 1) if split is not None else 0
    fitting = [
        target
        for target, mode in enumerate(modes)
        if target
        and (mode.base + extra <= size if mode.counters else not free and mode.base == size)
    ]
    target = random.choice(fitting + [source] * 2 * (source in fitting))
    counters = modes[target].counters
    # At the guard's least counters, j runs up to `extra`, and the targets at j = 0 have `least`.
    pieces = [piece for i in free for piece in (["j", i] if i == split else [i])]
    if len(pieces) <= counters and random.random() < 0.7:
        places = sorted(random.sample(range(counters), len(pieces)))
    else:
        places = sorted(random.choices(range(counters), k=len(pieces)))
    place = dict(zip(pieces, places, strict=True))
    least = random.choices(range(counters), k=size - modes[target].base - extra)
    least += [place.get(split)] * extra
    sums = []
    for k in range(counters):
        fed = tuple(i for i in free if place[i] == k)
        direction = (place.get("j") == k) - (place.get(split) == k)
        sums.append(Sum(least.count(k) - sum(guard[i].low for i in fed), fed, direction))
    margin = None if split is None else Split(split, guard[split].low - extra)
    return Rule(source, guard, (Part(target, tuple(sums)),), margin)
