"""The errors and warnings that a user can act on."""


class ApeError(Exception):
    """Bad input. The message names the file, the line and the remedy; it needs no traceback."""


class ApeWarning(UserWarning):
    """Input that can be used, but is probably not what the user meant."""
