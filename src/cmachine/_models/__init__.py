"""A machine's compressed states: signatures, state graphs and counter models."""
