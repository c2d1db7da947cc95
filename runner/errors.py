"""The exception behind exit status 1, and how faults in the input (`InputError`) name options."""

import contextlib
import re
from collections.abc import Collection, Iterator
from contextvars import ContextVar

from tasks.errors import InputError

_ON_COMMAND_LINE = ContextVar("on_command_line", default=False)
_KEYWORDS = {"mask": "masks", "label": "labels", "set": "overrides"}
_VALUES = "none|word|char|lemma|pos|morph|merge|strip|spaces|spacy|capitals"
# What stands in backticks is a command to type, and keeps its flags.
_FLAG = re.compile(
    rf"`[^`]*`|(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?![\w/-]|\.\w)"
    rf"(?: (?:(\d+(?:\.\d+)?)|({_VALUES}))(?![\w/-]|[.,]\w))?"
)


class WorkError(RuntimeError):
    """Work could not be finished. The message says why, and how to go on."""


@contextlib.contextmanager
def naming_flags() -> Iterator[None]:
    """Within this, errors name flags, as they are written."""
    token = _ON_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        _ON_COMMAND_LINE.reset(token)


@contextlib.contextmanager
def naming_keywords(keywords: Collection[str], **renamed: str) -> Iterator[None]:
    """For a caller in Python, an error's `--unit-length 50` becomes `unit_length=50`."""

    def as_keyword(found: re.Match[str]) -> str:
        flag, number, word = found.groups()
        name = (_KEYWORDS | renamed).get(flag, flag or "").replace("-", "_")
        if name not in keywords:
            return found[0]
        return f"`{name}={number or repr(word)}`" if number or word else f"`{name}`"

    try:
        yield
    except (InputError, WorkError) as error:
        if not _ON_COMMAND_LINE.get():
            error.args = (_FLAG.sub(as_keyword, str(error)),)
        raise
