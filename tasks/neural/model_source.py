"""A model's files on this machine: in a folder, or in the Hugging Face cache."""

import contextlib
import hashlib
import json
import re
from pathlib import Path

from tasks.errors import InputError

# In the order in which transformers prefers them.
WEIGHTS = (
    "model.safetensors",
    "model.safetensors.index.json",
    "pytorch_model.bin",
    "pytorch_model.bin.index.json",
)
_SMALL_FILES = (
    "config.json",
    "tokenizer*.json",
    "special_tokens_map.json",
    "added_tokens.json",
    "vocab.*",
    "merges.txt",
    "bpe.codes",
    "*.model",
)
_HUB_NAME = re.compile(r"(\w[\w.-]*/)?\w[\w.-]*", re.ASCII)


def model_files(folder: Path, *, with_code: bool = False) -> list[Path]:
    """The files that loading a model or tokenizer folder reads: one copy of the weights only."""
    patterns = (*_SMALL_FILES, "*.py") if with_code else _SMALL_FILES
    small = {file for pattern in patterns for file in folder.glob(pattern) if file.is_file()}
    return sorted({*small, *_weight_files(folder)})


def has_model(folder: Path) -> bool:
    return (folder / "config.json").is_file() and bool(_weight_files(folder))


def has_tokenizer(folder: Path) -> bool:
    choices = (["tokenizer.json"], ["vocab.txt"], ["vocab.json", "merges.txt"], ["*.model"])
    return any(all(any(folder.glob(pattern)) for pattern in files) for files in choices)


def as_folder(name: str, key: str) -> Path | None:
    """The folder that `name` is, or None for a hub name. A path is never sent to the hub."""
    path = Path(name).expanduser()
    if name and path.is_dir():
        return path
    if path.exists() or not _HUB_NAME.fullmatch(name):
        raise InputError(
            f"{key}: {name!r} is not a folder. Give the folder that save_pretrained wrote, "
            "or a name on the Hugging Face hub."
        )
    return None


def cached_folder(name: str, revision: str | None) -> Path | None:
    """The hub model's snapshot in the local cache, complete or not. Uses no network."""
    from huggingface_hub import try_to_load_from_cache

    for file in ("config.json", "tokenizer_config.json"):
        with contextlib.suppress(OSError):
            if isinstance(found := try_to_load_from_cache(name, file, revision=revision), str):
                return Path(found).parent
    return None


def content_hash(folder: Path, *, with_code: bool = False) -> str:
    """The same for every copy of a folder's `model_files`, wherever it lies."""
    digest = hashlib.sha256()
    for file in model_files(folder, with_code=with_code):
        with file.open("rb") as stream:
            digest.update(file.name.encode() + hashlib.file_digest(stream, "sha256").digest())
    return digest.hexdigest()


def shard_names(weights: Path) -> set[str]:
    """The files that an index of weights names; none for whole weights, or a damaged index."""
    if weights.suffix != ".json":
        return set()
    try:
        return set(json.loads(weights.read_bytes())["weight_map"].values())
    except (ValueError, KeyError, TypeError, AttributeError):
        return set()


def _weight_files(folder: Path) -> list[Path]:
    """The preferred weights with their shards; none if any part is missing."""
    first = next((folder / name for name in WEIGHTS if (folder / name).is_file()), None)
    if first is None or first.suffix != ".json":
        return [first] if first else []
    names = shard_names(first)
    shards = [file for file in folder.iterdir() if file.name in names and file.is_file()]
    return [first, *shards] if names and len(shards) == len(names) else []
