"""What a study may say of its encoders, and of the actors that hold them."""

import contextlib
import dataclasses
import re
from collections.abc import Iterator, Sequence
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from tasks.errors import InputError
from tasks.neural.encoder_options import STAR, EncoderOptions


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True, allow_inf_nan=False)


class _Model(Section):
    model: str = Field(min_length=1)
    tokenizer: str | None = None
    revision: str | None = None
    pooling: Literal["auto", "pooler", "mean", "cls", "max", "lasttoken"] = "auto"
    remote_code: bool = False


class Rival(_Model):
    """A further encoder. With it, the method METHOD is called METHOD@NAME."""

    name: str = Field(default="", pattern=r"^[\w.-]{1,80}$")

    @model_validator(mode="before")
    @classmethod
    def _named_for_its_model(cls, value: Any) -> Any:
        value = {"model": value} if isinstance(value, str) else value
        if isinstance(value, dict) and isinstance(model := value.get("model"), str):
            last = re.split(r"[/\\]", model.strip().rstrip("/\\"))[-1]
            return {"name": re.sub(r"[^\w.-]+", "-", last)} | value
        return value


class Neural(_Model):
    model: str = Field(default=STAR, min_length=1)
    rivals: list[Rival] = []
    precision: Literal["auto", "float32", "bfloat16"] = "auto"
    long_units: Literal["window", "truncate"] = "window"
    text: Literal["words", "cased"] = "words"
    batch_size: int = Field(default=32, ge=1)
    actors: int | None = Field(default=None, ge=1, le=1000)
    gpus: float | None = Field(default=None, ge=0, le=1)
    gpu_timeout: float = Field(default=2400, gt=0)

    def encoders(self) -> dict[str, Self]:
        """The settings of each encoder, by name. That of `model` is the empty name."""
        rivals = {rival.name: rival.model_dump(exclude={"name"}) for rival in self.rivals}
        return {"": self} | {name: self.model_copy(update=own) for name, own in rivals.items()}

    def with_rivals(self, methods: Sequence[str]) -> list[str]:
        """Each neural method's name with each encoder."""
        return [f"{m}@{name}" if name else m for name in self.encoders() for m in methods]

    def encoder_options(self, **settled: Any) -> EncoderOptions:
        """`settled` is what a run has recorded, such as the meaning of `auto`."""
        keys = {field.name for field in dataclasses.fields(EncoderOptions)}
        given = self.model_dump(include=keys - {"precision"})
        if self.precision != "auto":
            given |= {"precision": self.precision, "cuda_precision": self.precision}
        return EncoderOptions(**given | settled)

    @field_validator("rivals", mode="before")
    @classmethod
    def _listed(cls, value: Any) -> Any:
        return value.split(",") if isinstance(value, str) else value or []

    @field_validator("rivals")
    @classmethod
    def _names_differ(cls, rivals: list[Rival]) -> list[Rival]:
        if len({rival.name for rival in rivals}) < len(rivals):
            raise ValueError("two of them have one name: write {name: NAME, model: MODEL}")
        return rivals


@contextlib.contextmanager
def naming_rival(name: str) -> Iterator[None]:
    """An error in the block then names the rival's keys, and not those of the first encoder."""
    try:
        yield
    except InputError as error:
        if not name:
            raise
        keys = rf"neural\.({'|'.join(_Model.model_fields)})\b"
        raise InputError(re.sub(keys, rf"the `\1` of the rival {name}", str(error))) from error
