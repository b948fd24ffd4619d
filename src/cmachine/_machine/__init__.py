"""The machine itself: push, bypass, pop, and generation sequences."""
