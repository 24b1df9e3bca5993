"""The one error that a user's files or choices can cause."""


class InputError(ValueError):
    """A fault that the user can mend. The message names the file, area or column, and a remedy."""
