"""What a study may say of its encoder, and of the actors that hold it."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from tasks.neural.encoder import EncoderOptions


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True, allow_inf_nan=False)


class Neural(Section):
    model: str = Field(default="AIDA-UPM/star", min_length=1)
    tokenizer: str | None = None
    revision: str | None = None
    pooling: Literal["pooler", "mean"] = "pooler"
    long_units: Literal["window", "truncate"] = "window"
    text: Literal["words", "cased"] = "words"
    batch_size: int = Field(default=32, ge=1)
    actors: int | None = Field(default=None, ge=1, le=1000)
    gpus: float | None = Field(default=None, ge=0, le=1)
    gpu_timeout: float = Field(default=1200, gt=0)

    def encoder_options(self) -> EncoderOptions:
        return EncoderOptions(**self.model_dump(exclude={"text", "actors", "gpus", "gpu_timeout"}))
