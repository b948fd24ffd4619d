"""Bases: antichains of patterns, sorted by length and then by value."""

from cmachine._patterns.permutation import Perm

Basis = tuple[Perm, ...]
