"""Asymptotics by differential approximants; docs/methods/asymptotics.md has the method."""
