"""From a model to functional equations, and their solutions."""
