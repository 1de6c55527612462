"""The error for input that cannot be used."""


class InputError(ValueError):
    """A file or a value given by the user cannot be used. The message names the place and the cause."""
