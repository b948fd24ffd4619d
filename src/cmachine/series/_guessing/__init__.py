"""Find an equation for a series, or prove that none of a given shape exists."""
