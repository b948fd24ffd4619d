"""The command line, which only calls the public API."""
