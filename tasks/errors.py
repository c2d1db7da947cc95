"""The one exception that means "the input is at fault"."""


class InputError(ValueError):
    """A fault in what the user gave us. The message names the file or key, cause and remedy."""
