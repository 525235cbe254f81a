"""Learning from single post-edits."""
