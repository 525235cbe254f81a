"""Tokens with offsets, protected spans, and edits on the original string."""
