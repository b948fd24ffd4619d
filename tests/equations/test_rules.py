import re
from functools import cache

import pytest

from cmachine import Av
from tests.plain import brute_force_terms


def test_the_rules_are_those_of_the_papers_proposition():
    # There A(a) is (a, 0), B(a, b) is (a, b), and the third and fourth lines are one.
    lines = [
        re.fullmatch(r"(.*) -> \{(.*)\}(.*)", r) for r in Av("4123,4231,4312").equations().rules
    ]
    assert {m[1] + m[3]: set(re.findall(r"\w\(.*?\)", m[2])) for m in lines} == {
        "E(T)": {"A(1, F)", "E(T)"},
        "A(a, F)": {"A(a + 1, F)", "B(a, 1, F)", "A(a, T)"},
        "A(1, T)": {"A(2, F)", "B(1, 1, F)", "A(1, T)", "E(T)"},
        "A(a, T)  if a >= 2": {"A(a + 1, F)", "B(a, 1, F)", "A(a, T)", "A(a - 1, T)"},
        "B(a, b, F)": {"B(a, b + 1, F)", "B(a, b, T)"},
        "B(a, b, T)  if a >= 2": {"B(a, b + 1, F)", "B(a, b, T)", "B(a - 1, b, T)"},
        "B(1, b, T)": {"B(1, b + 1, F)", "B(1, b, T)", "A(b, T)"},
    }


def read_word(word, names):
    name, _, inside = word.rstrip(")").partition("(")
    return name, *(eval(text, {"T": "T", "F": "F"}, names) for text in inside.split(",") if text)


def choices_of(lines, state):
    """What the one printed line that applies to a state says, as lists of states."""
    found = []
    for line in lines:
        name, *arguments = read_word(line.source, {letter: letter for letter in "abc"})
        names = {key: v for key, v in zip(arguments, state[1:], strict=False) if key in list("abc")}
        if name == state[0] and read_word(line.source, names) == state:
            found += [(line, names)] * all(eval(text, {}, names) for text in line.conditions)
    ((line, names),) = found
    for words, span in line.choices:
        times, words = (int(words[0]), words[1:]) if words[0].isdigit() else (1, words)
        for j in range(-3, 20) if span else [0]:
            if not span or eval(span, {"j": j}, names):
                yield from [[read_word(word, names | {"j": j}) for word in words]] * times


@pytest.mark.parametrize("basis", ["Av()", "4321", "4123,4312", "4231,4321", "4123,4321"])
def test_the_printed_transitions_count_the_class(basis):
    lines = Av(basis).equations(cuts=False)._lines

    @cache
    def walks(state, outputs, inside):
        if outputs == 0 or inside > outputs:
            return int(outputs == 0 and state == ("E", "T"))
        total = 0
        for (target,) in choices_of(lines, state):
            if target[-1] == "F":
                total += walks(target, outputs, inside + 1)
            else:
                total += walks(target, outputs - 1, inside - (target[:-1] != state[:-1]))
        return total

    assert [walks(("E", "T"), n, 0) for n in range(8)] == brute_force_terms(Av(basis).basis, 7)


@pytest.mark.parametrize("basis", ["4213", "4123,4132,4213", "4123,4231", "4213,4321"])
def test_the_printed_grammar_counts_the_class(basis):
    lines = Av(basis).equations(cuts=True)._lines

    @cache
    def words(symbols, n):
        """The derivations in which n entries are taken from the input."""
        if not symbols:
            return int(n == 0)
        first, rest = symbols[0], symbols[1:]
        if first[0] in ("push", "bypass"):
            return n and words(rest, n - 1)
        if first[0] in ("pop", "empty"):
            return words(rest, n)
        return sum(words((*choice, *rest), n) for choice in choices_of(lines, first))

    assert [words((("F",),), n) for n in range(7)] == brute_force_terms(Av(basis).basis, 6)
