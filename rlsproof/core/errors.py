"""The error that bad input raises."""


class InputError(ValueError):
    """Bad usage or input. The message names the cause; the command prints it and exits with 2."""
