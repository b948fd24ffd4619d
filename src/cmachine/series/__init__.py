"""Integer sequences: read them from files, guess their equations, estimate their asymptotics."""

from cmachine.series._reading.read import read_series
from cmachine.series._series import Series

__all__ = ["Series", "read_series"]
