"""A scanner as the part of a shelf's JSON that holds it."""

import base64
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from tasks.authorship.scan.scanner import FEWEST_WORDS, Frame, Scanner

_STEPS = 127


class StoredScanner(BaseModel):
    """Any change to the windows or the score makes stored thresholds wrong: rename the key then."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    words: list[Annotated[int, Field(ge=FEWEST_WORDS, le=10**9)]] = Field(min_length=1)
    thresholds: list[Annotated[float, Field(gt=0)]]
    features: list[str] = Field(min_length=1)
    mean: list[Annotated[float, Field(ge=0, le=100)]]
    scale: list[Annotated[float, Field(ge=1e-3, le=100)]]
    peaks: list[Annotated[float, Field(ge=0, le=1)]]
    axes: str  # signed bytes in base 64; each row's 127 stands for its peak

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if not len(set(self.features)) == len(self.features) == len(self.mean) == len(self.scale):
            raise ValueError("features, mean and scale do not match")
        if len(self.words) != len(self.thresholds) or self.words != sorted(set(self.words)):
            raise ValueError("words and thresholds do not match")
        if len(base64.b64decode(self.axes, validate=True)) != len(self.peaks) * len(self.features):
            raise ValueError("its axes are cut")
        return self

    def scanner(self) -> Scanner:
        steps = np.frombuffer(base64.b64decode(self.axes), np.int8).reshape(-1, len(self.features))
        axes = steps * np.array(self.peaks)[:, None] / _STEPS
        arrays = (np.array(values, dtype=np.float32) for values in (self.mean, self.scale, axes))
        return Scanner(self.features, Frame(*arrays), self.words, self.thresholds)


def dump_scanner(scanner: Scanner) -> dict[str, Any]:
    frame = scanner.frame
    peaks = np.abs(frame.axes).max(axis=1).astype(float)
    steps = np.round(frame.axes / np.maximum(peaks, 1e-9)[:, None] * _STEPS).astype(np.int8)
    return {
        "words": scanner.words,
        "thresholds": scanner.thresholds,
        "features": scanner.features,
        "mean": frame.mean.astype(float).round(4).tolist(),
        "scale": frame.scale.astype(float).round(4).tolist(),
        "peaks": peaks.round(5).tolist(),
        "axes": base64.b64encode(steps.tobytes()).decode(),
    }
