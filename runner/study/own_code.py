"""A user's own estimator or distance function: how a config names it, and how it reaches workers.

What a manifest says of it can be shown, but not run. Only `OwnCode.loaded` imports anything.
"""

import ast
import builtins
import functools
import hashlib
import importlib
import importlib.util
import inspect
import linecache
import os
import pickle
import re
import sys
import traceback
from pathlib import Path
from types import ModuleType
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from runner.study.config_neural import Section
from tasks import defaults
from tasks.classify import Method, Prediction
from tasks.classify.estimators import classify_by_estimator, is_supervised
from tasks.errors import InputError

IN_MEMORY = "<python>"
_Target = Annotated[str, Field(pattern=r"^.+:[\w.]+$")]
_Sources = tuple[tuple[str, bytes], ...]
"""The path and content of a user's file, and of the files beside it that it imports."""


class OwnCode(Section):
    name: str = Field(pattern=r"^\w[\w.-]{0,59}$")
    estimator: _Target | None = None
    function: _Target | None = None
    params: dict[str, Any] = Field(default_factory=dict)
    weighting: Literal["tfidf", "zscore", "delta", "neural"] = defaults.WEIGHTING  # type: ignore[assignment]
    supervised: bool = False

    @property
    def target(self) -> str:
        return str(self.estimator or self.function)

    def method(self) -> Method:
        weighting = None if self.weighting == "neural" else self.weighting
        given = ", ".join(f"{key}={value!r}" for key, value in self.params.items())
        call = f"the estimator {self.target.rpartition(':')[2]}({given})"
        procedure = call.replace("{", "{{").replace("}", "}}")
        return Method(weighting, self._classify, self.supervised, self.name, procedure)

    def loaded(self, given: object = None) -> "LoadedCode":
        """Import and check it. `given` is the object itself, where Python passed one."""
        code = LoadedCode(**self.model_dump(exclude={"sha256"}))
        place, _, attribute = self.target.rpartition(":")
        try:
            if given is not None:
                code._pickled = _pickled(given)
            elif place == IN_MEMORY:
                raise InputError("It was an object in Python, which a run folder does not keep.")
            elif file := _own_file(place):
                code._sources = tuple(_sources(file, {}).items())
            built = code.build()
            if self.estimator:
                code.supervised = is_supervised(built) or self.supervised
            elif not callable(built):
                raise InputError(f"{attribute} is no function.")
        except (Exception, SystemExit) as error:
            why = error if isinstance(error, InputError) else with_traceback(error)
            raise InputError(f"{self.name}: {self.target} cannot be used. {why}") from None
        source = [content for _, content in code._sources] or _source_of(code._named())
        code.sha256 = hashlib.sha256(repr(source).encode()).hexdigest()
        return code

    def build(self) -> Any:
        raise RuntimeError(f"{self.name} has not been loaded.")

    def _classify(self, *batch: Any) -> Prediction:
        return classify_by_estimator(self.build(), self.supervised, *batch)

    @model_validator(mode="after")
    def _names_one_thing(self) -> Self:
        if bool(self.estimator) == bool(self.function):
            raise ValueError("give `estimator` for a method, or `function` for a measure")
        return self


class OwnRecord(OwnCode):
    """What a manifest keeps."""

    sha256: str = ""

    def changes_from(self, old: "OwnRecord") -> list[str]:
        """A file may move, so it is compared by its content."""
        keys = {"sha256": "source", "params": "params", "weighting": "weighting"}
        keys["supervised"] = "use of labels"
        changed = [word for key, word in keys.items() if getattr(self, key) != getattr(old, key)]
        if self.target.rpartition(":")[2] != old.target.rpartition(":")[2]:
            changed.append("estimator" if self.estimator else "function")
        return [f"{self.name} has changed in its {word}" for word in changed]

    def reloaded(self, *, trusted: bool) -> "LoadedCode":
        if not trusted:
            raise InputError(
                f"{self.name} is code that the run folder names: {self.target}, with the "
                f"parameters {self.params}. If you trust it, add --run-code."
            )
        code = self.loaded()
        if changes := code.changes_from(self):
            raise InputError(f"{changes[0]} since the run. Restore {self.target}.")
        return code


class LoadedCode(OwnRecord):
    """It carries its source, so that a worker needs none of the driver's files."""

    _sources: _Sources = ()
    _pickled: bytes | None = None

    def build(self) -> Any:
        """The estimator, or the function of two rows."""
        named = self._named()
        if self.function:
            return functools.partial(named, **self.params) if self.params else named
        if isinstance(named, type) or not hasattr(named, "fit"):
            return named(**self.params)
        if self.params:
            raise InputError("It is an estimator already, so it takes no `params`.")
        return named

    def _named(self) -> Any:
        if self._pickled:
            return pickle.loads(self._pickled)
        place, _, attribute = self.target.rpartition(":")
        sources = self._sources
        module = _module(sources, sources[0][0]) if sources else importlib.import_module(place)
        return functools.reduce(getattr, attribute.split("."), module)


def with_traceback(error: BaseException) -> str:
    """The error, and every call that led to it but ours."""
    ours = tuple(
        str(Path(__file__).parents[2] / package) + os.sep for package in ("runner", "tasks")
    )
    frames = traceback.extract_tb(error.__traceback__)
    calls = traceback.format_list([f for f in frames if not f.filename.startswith(ours)])
    return f"{type(error).__name__}: {error}\n{''.join(calls)}".rstrip()


def _own_file(place: str) -> Path | None:
    """None for an installed package, which the workers must have too."""
    if place.endswith(".py"):
        if not Path(place).is_file():
            raise InputError("There is no such file.")
        return Path(place)
    spec = None if "." in place else importlib.util.find_spec(place)
    is_file = spec and str(spec.origin).endswith(".py") and not spec.submodule_search_locations
    return Path(str(spec and spec.origin)) if is_file else None


def _sources(file: Path, found: dict[str, bytes]) -> dict[str, bytes]:
    found[str(file)] = content = file.read_bytes().replace(b"\r\n", b"\n")
    for node in ast.walk(ast.parse(content, str(file))):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for name in [node.module] if isinstance(node, ast.ImportFrom) else names:
            if (beside := file.with_name(f"{name}.py")).is_file() and str(beside) not in found:
                _sources(beside, found)
    return found


def _module(sources: _Sources, path: str) -> ModuleType:
    """Under a name of its own, so that it hides no package and an edited file is read anew."""
    name = f"own_{hashlib.sha256(repr((sources, path)).encode()).hexdigest()[:16]}"
    if name in sys.modules:
        return sys.modules[name]
    beside = {Path(file).stem: file for file, _ in sources}

    def importing(wanted: str, *rest: Any, **named: Any) -> ModuleType:
        if wanted in beside and beside[wanted] != path:
            return _module(sources, beside[wanted])
        return __import__(wanted, *rest, **named)

    text = importlib.util.decode_source(dict(sources)[path])
    linecache.cache[path] = (len(text), None, text.splitlines(keepends=True), path)
    module = sys.modules[name] = ModuleType(name)
    vars(module).update(__file__=path, __builtins__=vars(builtins) | {"__import__": importing})
    try:
        exec(compile(text, path, "exec"), vars(module))
    except BaseException:
        del sys.modules[name]
        raise
    return module


def _pickled(given: object) -> bytes:
    """With the code of a class or function that is the user's, and not that of a package."""
    import cloudpickle

    own = inspect.getmodule(given if inspect.isfunction(given) else type(given))
    if own and own.__name__ != "__main__" and _own_file(own.__name__):
        cloudpickle.register_pickle_by_value(own)
    return bytes(cloudpickle.dumps(given))


def _source_of(thing: Any, depth: int = 0) -> Any:
    """The code and values that decide what `thing` does, alike in every session."""
    if depth > 8:
        return None
    parts: Any
    if inspect.iscode(thing):
        parts = [thing.co_code, thing.co_names, thing.co_consts]
    elif inspect.isfunction(thing):
        cells = [cell.cell_contents for cell in thing.__closure__ or ()]
        parts = [thing.__code__, thing.__defaults__, [c for c in cells if not inspect.isclass(c)]]
    elif inspect.isclass(thing):
        try:
            return inspect.getsource(thing)
        except (OSError, TypeError):  # as in a notebook
            parts = list(filter(inspect.isfunction, vars(thing).values()))
    elif isinstance(thing, functools.partial):
        parts = [thing.func, thing.args, thing.keywords]
    elif isinstance(thing, list | tuple | dict | set | frozenset):
        unordered = isinstance(thing, set | frozenset)
        parts = sorted(thing, key=repr) if unordered else thing
        parts = thing.items() if isinstance(thing, dict) else parts
    elif hasattr(thing, "fit"):
        parts = [
            type(thing),
            thing.get_params(False) if hasattr(thing, "get_params") else vars(thing),
        ]
    else:
        return re.sub(r" at 0x\w+", "", repr(thing))
    return [_source_of(part, depth + 1) for part in parts]
