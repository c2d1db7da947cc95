"""Read a grid's YAML, apply the command line's overrides, and explain what is wrong."""

import difflib
import itertools
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar

import yaml
from pydantic import ValidationError

from runner.io.masks import NO_MASK
from runner.io.tables import read_table
from runner.packages import CONFIGS
from runner.study.config import (
    INHERITED_KEYS,
    OWN_KEYS,
    Config,
    Grid,
    Neural,
    Pair,
    Synthetic,
    Tracking,
)
from runner.study.own_code import OwnCode
from tasks.errors import InputError
from tasks.text.decoding import decode
from tasks.text.masks import BUILTIN_MASKS

BUILTIN_GRIDS = ("demo", "public", "replication", "full")
_MOST_BYTES = 20_000_000
_PLAIN_VALUES = {
    "float": r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?",
    "int": r"[-+]?(0|[1-9][\d_]*)",
    "bool": "[Tt]rue|[Ff]alse",
    "null": "None",
}
_SECTIONS: dict[str, Any] = {
    "grid": Grid,
    "neural": Neural,
    "own": OwnCode,
    "pairs": Pair,
    "synthetic": Synthetic,
    "tracking": Tracking,
}


class _TextLoader(yaml.SafeLoader):
    """Leaves scalars as text for pydantic: YAML would misread the names `007` and `no`."""

    yaml_implicit_resolvers: ClassVar = {  # type: ignore[misc]
        first: [entry for entry in entries if entry[0].endswith((":null", ":merge"))]
        for first, entries in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, value in node.value:
            if key.value == "params":
                _tag_numbers(value)
            if str(key.value) in seen:
                problem = f"the key {key.value} is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _tag_numbers(node: yaml.Node) -> None:
    """An estimator's parameters have no declared type, so what has no quotes is read as Python."""
    if isinstance(node, yaml.CollectionNode):
        for child in node.value:
            _tag_numbers(child[1] if isinstance(child, tuple) else child)
    elif isinstance(node, yaml.ScalarNode) and node.style is None:
        for kind, pattern in _PLAIN_VALUES.items():
            if re.fullmatch(pattern, node.value):
                node.tag = f"tag:yaml.org,2002:{kind}"


def load_config(
    grid: str | Path,
    *,
    corpus: Path | None = None,
    encoding: str | None = None,
    overrides: Sequence[str] = (),
    pairs: Sequence[str] = (),
) -> Config:
    """The config of a built-in grid or a YAML file, with every path made absolute."""
    path = CONFIGS / f"{grid}.yaml" if grid in BUILTIN_GRIDS else Path(grid).expanduser()
    settings = _read(path, encoding)
    settings.setdefault("name", path.stem)
    settings.setdefault("corpus", str(Path("corpus").absolute()) if grid in BUILTIN_GRIDS else ".")
    _anchor_paths(settings, path.absolute().parent)
    asked = set() if grid in BUILTIN_GRIDS else set(settings)
    for override in overrides:
        _apply(settings, override)
        asked.add(override.partition("=")[0].strip())
    if corpus is not None:
        settings["corpus"] = str(corpus)
    if encoding is not None:
        settings["encoding"] = encoding
    _anchor_paths(settings, Path.cwd())

    places: list[str] = []
    if isinstance(settings.get("pairs"), str):
        named = settings.get("encoding")
        settings["pairs"], places = _read_pairs(Path(settings["pairs"]), named and str(named))
    try:
        config = Config.model_validate(settings)
    except ValidationError as error:
        faults = [_explain(fault, places) for fault in error.errors()[:10]]
        raise InputError(f"{grid}: " + "\n  ".join(faults)) from None
    # What a built-in grid says of these is a default, which a run folder's own choice overrules.
    config.model_fields_set.difference_update(set(INHERITED_KEYS) - asked)
    return _select(config, pairs) if pairs else config


def _read(path: Path, encoding: str | None) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(
            f"--grid {path}: no such file. Give a YAML file or one of {', '.join(BUILTIN_GRIDS)}."
        )
    if path.stat().st_size > _MOST_BYTES:
        raise InputError(f"{path} is over {_MOST_BYTES // 10**6} MB, so it is no config file.")
    settings = _parse(decode(path.read_bytes(), name=str(path), encoding=encoding), str(path))
    if not isinstance(settings, dict):
        raise InputError(f"{path} holds no `key: value` lines. `runner init DIR` writes a config.")
    return settings


def _parse(text: str, source: str) -> Any:
    try:
        return yaml.load(text, _TextLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(
            f"{source}{line}: not valid YAML: {error.problem}. Check quotes, brackets and indents."
        ) from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{source}: not valid YAML: {error}") from None


def _apply(settings: dict[str, Any], override: str) -> None:
    key, equals, text = override.partition("=")
    if not equals or not key.strip():
        raise InputError(f"--set {override}: write key=value, such as grid.unit_lengths=500,1000.")
    *sections, last = key.strip().split(".")
    for section in sections:
        if settings.get(section) is None:
            settings[section] = {}
        settings = settings[section]
        if not isinstance(settings, dict):
            raise InputError(f"--set {override}: {section} has no keys inside it. Set it whole.")
    structured = text.strip().startswith(("[", "{", '"', "'")) or text.strip() in ("", "null", "~")
    settings[last] = _parse(text, f"--set {key}") if structured else text


def _anchor_paths(settings: dict[str, Any], base: Path) -> None:
    def anchored(path: str) -> str:
        return str(base / Path(path).expanduser())

    for key in ("corpus", "pairs", "keep"):
        if isinstance(settings.get(key), str):
            settings[key] = anchored(settings[key])
    for key, entries in grid.items() if isinstance(grid := settings.get("grid"), dict) else ():
        listed = key in (*OWN_KEYS, "own") and isinstance(entries, list)
        for entry, kind in itertools.product(entries if listed else (), OWN_KEYS.values()):
            if isinstance(entry, dict) and ".py:" in str(entry.get(kind)):
                entry[kind] = anchored(str(entry[kind]))
    tracking = settings.get("tracking")
    if isinstance(tracking, dict) and "://" not in str(tracking.get("artifacts") or "://"):
        tracking["artifacts"] = anchored(str(tracking["artifacts"]))
    if isinstance(settings.get("shelf"), str) and Path(anchored(settings["shelf"])).is_file():
        settings["shelf"] = anchored(settings["shelf"])
    masks = settings.get("masks")
    if isinstance(masks, str):
        masks = [mask.strip() for mask in masks.split(",") if mask.strip()]
    if isinstance(masks, list):
        settings["masks"] = [
            anchored(mask)
            if isinstance(mask, str) and mask not in (*BUILTIN_MASKS, NO_MASK)
            else mask
            for mask in masks
        ]
    # A model is a folder if there is one, and otherwise a name on the hub or a package.
    neural = settings.get("neural")
    models = [neural]
    if isinstance(neural, dict) and isinstance(rivals := neural.get("rivals"), str | list):
        named = rivals.split(",") if isinstance(rivals, str) else rivals
        neural["rivals"] = [{"model": r.strip()} if isinstance(r, str) else r for r in named]
        models += neural["rivals"]
    places = [(model, key) for model in models for key in ("model", "tokenizer")]
    for section, key in ((settings, "spacy_model"), *places):
        name = section.get(key) if isinstance(section, dict) else None
        if section and name and isinstance(name, str) and Path(anchored(name)).is_dir():
            section[key] = anchored(name)


def _read_pairs(path: Path, encoding: str | None) -> tuple[list[dict[str, str]], list[str]]:
    required = ("name", "text_1", "text_2", "authors")
    rows = read_table(path, required=required, optional=("genre_differs",), encoding=encoding)
    return [row.values for row in rows], [f"{path}, row {row.number}" for row in rows]


def _explain(fault: Any, pair_places: list[str]) -> str:
    location = fault["loc"]
    names = [part for part in location if isinstance(part, str)]
    key = ".".join(names) or "the config"
    if location[:1] == ("pairs",) and len(location) > 1:
        place = pair_places[location[1]] if pair_places else f"pair {location[1] + 1}"
        key += f" ({place})"
    if fault["type"] == "extra_forbidden":
        known = list((_SECTIONS.get(names[-2], Neural) if names[1:] else Config).model_fields)
        nested = [
            f"{name}.{k}" for name in ("grid", "neural") for k in _SECTIONS[name].model_fields
        ]
        close = difflib.get_close_matches(str(location[-1]), known + nested, n=1)
        remedy = f"Did you mean {close[0]}?" if close else f"The keys are {', '.join(known)}."
        return f"{key}: unknown key. {remedy}"
    if fault["type"] == "missing":
        return f"{key}: this key is required. Add it."
    message = fault["msg"].removeprefix("Value error, ").replace("Input should", "it must")
    if fault["type"] == "string_pattern_mismatch" and "own" in names:
        forms = "name FILE.py:NAME, or MODULE:NAME"
        message = "use letters, digits and hyphens" if names[-1] == "name" else forms
    if fault["type"] == "model_type":
        message = "it must hold keys and values"
    if isinstance(fault["input"], str):
        return f"{key}: {fault['input'][:80]!r} is refused: {message}."
    return f"{key}: {message}."


def _select(config: Config, names: Sequence[str]) -> Config:
    known = [pair.name for pair in config.pairs]
    if unknown := [name for name in names if name not in known]:
        raise InputError(
            f"--pairs: {config.name} has no pair {', '.join(unknown)}. "
            f"Its pairs are {', '.join(known)}."
        )
    return config.model_copy(update={"pairs": [p for p in config.pairs if p.name in names]})
