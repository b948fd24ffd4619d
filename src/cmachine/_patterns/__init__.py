"""Permutations, bases, symmetries and peg permutations."""
