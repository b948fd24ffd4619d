"""Counting by a counter model, on dense tables. docs/methods/dense-kernel.md has the method."""

from cmachine._counting.dense.job import prepare

__all__ = ["prepare"]
