"""Which encoder is meant, settled without importing torch."""

import re
from dataclasses import dataclass
from importlib.util import find_spec

from tasks.errors import InputError
from tasks.neural.hub import hub_commit
from tasks.neural.model_source import as_folder, content_hash, has_model, has_tokenizer

STAR = "AIDA-UPM/star"
STAR_TOKENIZER = "roberta-large"
_TWO_REVISIONS = re.compile(r"([0-9a-f]{40,64})\+([0-9a-f]{40,64})")


@dataclass(frozen=True)
class EncoderOptions:
    model: str = STAR
    """A hub name or a folder."""
    tokenizer: str | None = None
    """The same; None is roberta-large for STAR, and otherwise the model's own."""
    revision: str | None = None
    """A hub branch, tag or commit, or what `model_revision` gave. Folders have no use for it."""
    pooling: str = "auto"
    """`auto` is the model's own, which brings the next three with it."""
    normalize: bool = False
    max_tokens: int | None = None
    lowercase: bool = False
    long_units: str = "window"
    batch_size: int = 32
    precision: str = "float32"
    cuda_precision: str = "float16"
    remote_code: bool = False

    @property
    def is_star(self) -> bool:
        return self.model.lower() == STAR.lower()

    @property
    def tokenizer_name(self) -> str:
        return self.tokenizer or (STAR_TOKENIZER if self.is_star else self.model)

    @property
    def revisions(self) -> tuple[str | None, str | None]:
        """The model's and the tokenizer's."""
        if both := _TWO_REVISIONS.fullmatch(self.revision or ""):
            return both[1], both[2]
        return self.revision, self.revision if self.tokenizer_name == self.model else None


def model_revision(options: EncoderOptions) -> str:
    """The model's hub commit or its folder's hash; a separate tokenizer's follows after a `+`.

    No weights are downloaded, and with the model at hand no network is used.
    """
    check_encoder(options)
    names = {options.model: "neural.model"}
    names.setdefault(options.tokenizer_name, "neural.tokenizer")
    found = []
    for (name, key), revision in zip(names.items(), options.revisions, strict=False):
        if folder := as_folder(name, key):
            found.append(content_hash(folder, with_code=options.remote_code))
        else:
            found.append(hub_commit(name, revision, key))
    return "+".join(found)


def check_encoder(options: EncoderOptions) -> None:
    """Refuse what is plainly wrong without the network or the weights."""
    if missing := missing_libraries():
        raise InputError(
            f"The neural methods need {' and '.join(missing)}. Install the `neural` extra "
            '(`pip install ".[neural]"` in a clone), or take them out of grid.methods.'
        )
    check_folders(options)


def missing_libraries() -> list[str]:
    return [name for name in ("torch", "transformers") if find_spec(name) is None]


def check_folders(options: EncoderOptions) -> None:
    """Refuse a model or tokenizer that is named by a path, and is not whole there."""
    if (folder := as_folder(options.model, "neural.model")) and not has_model(folder):
        raise InputError(
            f"neural.model: {folder} holds no whole model. Put config.json there, with "
            "model.safetensors or pytorch_model.bin (or an index and all its shards)."
        )
    folder = as_folder(options.tokenizer_name, "neural.tokenizer")
    if folder and not has_tokenizer(folder):
        raise InputError(
            f"neural.tokenizer: {folder} holds no tokenizer (such as tokenizer.json). Set "
            f"neural.tokenizer to its folder or hub name; STAR's is {STAR_TOKENIZER}."
        )
