"""Choosing how to count. Costs are forecast to choose and to warn; no term depends on them."""
