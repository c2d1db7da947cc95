"""What a run records of an encoder: all that decides its vectors."""

import dataclasses
from typing import Any

from runner.runs.cache import content_key
from runner.study.config_neural import Neural
from tasks.neural.encoder_options import model_revision
from tasks.neural.hardware import quickest_precision
from tasks.neural.pooling import with_own_pooling

Record = dict[str, Any]
REVISION = "the revision of neural.model"
_POOLING = ("pooling", "normalize", "max_tokens", "lowercase")
_PRECISION = ("precision", "cuda_precision")

IMPLIED: Record = {
    "neural.normalize": False,
    "neural.max_tokens": None,
    "neural.lowercase": False,
    "neural.precision": "float32",
    "neural.cuda_precision": "float16",
}
"""What a run did before these were recorded."""


def record_of(neural: Neural, stored: Record) -> Record:
    """Where the config says `auto`, a run keeps what it has `stored`. This may ask the hub."""
    options = neural.encoder_options()
    revision = model_revision(options)
    options = dataclasses.replace(options, revision=revision)
    kept = settled(stored) if stored.get(REVISION) == revision else {}
    if neural.pooling == "auto" and kept:
        options = dataclasses.replace(options, **{key: kept[key] for key in _POOLING})
    if neural.precision == "auto":
        chosen = {key: kept[key] for key in _PRECISION} if kept else {}
        options = dataclasses.replace(options, **chosen or {"precision": quickest_precision()})
    options = with_own_pooling(options)
    record = {f"neural.{key}": getattr(options, key) for key in (*_POOLING, *_PRECISION)}
    record |= {"neural.long_units": neural.long_units, "neural.text": neural.text}
    return record | {REVISION: revision}


def settled(record: Record) -> dict[str, Any]:
    """As arguments of `Neural.encoder_options`."""
    found = {key: record[f"neural.{key}"] for key in (*_POOLING, *_PRECISION)}
    # Pinned, so that a hub model that changes during the run is not picked up.
    return found | {"revision": record[REVISION]}


def embeddings_key(record: Record) -> str:
    """Without what is implied, so that an earlier release's embeddings keep their names."""
    return content_key(dict(record.items() - IMPLIED.items()))


def describe(record: Record) -> str:
    """For a methods paragraph."""
    used = settled(record)
    parts = [
        f"revision {used['revision']}",
        "pooler output" if used["pooling"] == "pooler" else f"{used['pooling']} pooling",
        "vectors of length 1" if used["normalize"] else "",
        f"windows of {used['max_tokens']} tokens" if used["max_tokens"] else "",
        f"{used['precision']} on a CPU and {used['cuda_precision']} with CUDA",
    ]
    return ", ".join(filter(None, parts))
