"""The error that people are meant to read."""


class PlainError(Exception):
    """A failure whose message names the cause in plain words, and is shown without a traceback."""
