"""The internal commands that the workflow's rules call."""
