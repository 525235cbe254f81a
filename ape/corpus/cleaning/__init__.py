"""Finds the pairs that would teach the wrong thing, and says why."""
