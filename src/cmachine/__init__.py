"""Counts, equations and generating functions of permutation classes, from their bases."""
