"""Phrase and hierarchical rules with their counts."""
