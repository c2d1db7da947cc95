"""What every public function does on the way in and out."""

import contextlib
import functools
import inspect
import logging
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, TypeVar, cast

from runner.direct.result import Result
from runner.errors import naming_keywords

Function = TypeVar("Function", bound=Callable[..., Any])

_WARNINGS: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


class _Listener(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if (warnings := _WARNINGS.get()) is not None:
            warnings.append(record.getMessage())
        # Python prints a warning unasked only where it finds no handler, and now it finds this one.
        alone = _LOG.handlers == [self] and not (_LOG.propagate and logging.root.handlers)
        if alone and logging.lastResort:
            logging.lastResort.handle(record)


_LOG, _LISTENER = logging.getLogger("runner"), _Listener(logging.WARNING)


@contextlib.contextmanager
def heard_warnings() -> Iterator[list[str]]:
    """Every warning that is logged meanwhile. It is still printed."""
    _LOG.addHandler(_LISTENER)
    warnings: list[str] = []
    token = _WARNINGS.set(warnings)
    try:
        yield warnings
    finally:
        _WARNINGS.reset(token)
        if (outer := _WARNINGS.get()) is not None:
            outer += warnings


def entry_point(*declared: type) -> Callable[[Function], Function]:
    """Make a function public.

    Its signature spells out `**options` as the fields of the `declared` classes, its errors name
    keywords and not flags, and every warning that it logs joins the notes of its Result.
    """

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        named = {k: p for k, p in signature.parameters.items() if p.kind != p.VAR_KEYWORD}
        for options in declared:
            for name, parameter in inspect.signature(options).parameters.items():
                named.setdefault(name, parameter.replace(kind=parameter.KEYWORD_ONLY))

        @functools.wraps(function)
        def enter(*arguments: Any, **keywords: Any) -> Any:
            try:
                with heard_warnings() as warnings, naming_keywords(named):
                    result = function(*arguments, **keywords)
            except TypeError as error:
                # Raised by a class of options, of which the caller knows nothing.
                for name in keywords.keys() - named.keys():
                    if str(error).endswith(fault := f"got an unexpected keyword argument {name!r}"):
                        raise TypeError(f"{function.__name__}() {fault}") from None
                raise
            return result.noting(warnings) if isinstance(result, Result) else result

        if declared:
            # It stays, since some options have a second name.
            rest = [p for p in signature.parameters.values() if p.kind == p.VAR_KEYWORD]
            enter.__signature__ = signature.replace(parameters=[*named.values(), *rest])  # type: ignore[attr-defined]
        return cast(Function, enter)

    return decorate
