"""The options of `compare` and `partition`, checked before any text is read."""

from dataclasses import dataclass, fields
from typing import Any, Self

from runner.io.counting import Counting
from runner.options import ClassifierOptions, SignificanceOptions
from tasks import defaults
from tasks.classify import METHODS, Method
from tasks.classify.estimators import method_of
from tasks.comparison.pooling import HEADLINE_BATCHES, Procedure
from tasks.comparison.scoring import Test
from tasks.errors import InputError
from tasks.features.vocabulary import check_count
from tasks.registry import check_choice, look_up
from tasks.seeds import resolve_seed
from tasks.significance import NULLS, SAMPLERS, check_size

MAX_SURROGATES = 100_000


@dataclass(frozen=True)
class Settings(SignificanceOptions, ClassifierOptions, Counting):
    @classmethod
    def of(cls, **options: Any) -> Self:
        options["seed"] = resolve_seed(options.get("seed"), options.pop("rng", None))
        if "n_resamples" in options:
            if "surrogates" in options:
                raise InputError("`surrogates` and `n_resamples` are one option. Give only one.")
            options["surrogates"] = options.pop("n_resamples")
        return super().of(**options)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._fill(features=defaults.FEATURES, masks=defaults.MASKS, cull=defaults.CULL)
        if not self._method().weighting:
            raise InputError(
                f"--method {self.method} needs a neural model, which only a study loads: see "
                f"`runner init`, or choose among {', '.join(counting_methods())}."
            )
        checked_test(self.null, self.surrogates, self.seed, self.sampler)
        if self.surrogates > MAX_SURROGATES:
            raise InputError(
                f"--surrogates {self.surrogates:,} is over the limit of {MAX_SURROGATES:,}, "
                f"as each of up to {HEADLINE_BATCHES} batches draws that many. 1000 is usual."
            )
        if self.unit_length is not None:
            check_count("--unit-length", self.unit_length)

    def procedure(self) -> Procedure:
        test = checked_test(self.null, self.surrogates, self.seed, self.sampler)
        return Procedure(self._method(), test, self.vocabulary(), self.unit_length)

    @property
    def method_name(self) -> str:
        return self.method if isinstance(self.method, str) else " ".join(repr(self.method).split())

    def to_dict(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        values["method"] = self.method_name
        return {key: list(v) if isinstance(v, tuple) else v for key, v in values.items()}

    def _method(self) -> Method:
        method: Any = self.method  # In Python, a scikit-learn estimator too.
        return look_up(METHODS, method, "method") if isinstance(method, str) else method_of(method)


def counting_methods() -> list[str]:
    return [name for name, method in METHODS.items() if method.weighting]


def checked_test(null: str, surrogates: int, seed: int, sampler: str) -> Test:
    check_choice(SAMPLERS, sampler, "sampler")
    check_choice(NULLS, null, "null")
    check_count("--surrogates", surrogates)
    check_size(1, surrogates)
    return Test(null, int(surrogates), resolve_seed(seed), sampler)
