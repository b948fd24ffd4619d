"""Peg permutations and their grid classes, which describe the classes of polynomial growth."""
