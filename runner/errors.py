"""The exception behind exit status 1. Faults in the input are `tasks.errors.InputError`."""


class WorkError(RuntimeError):
    """Work could not be finished. The message says why, and how to go on."""
