"""The small interface that Ray and its in-process twin share."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from runner.errors import WorkError
from runner.execution.shipping import Folder
from tasks.errors import InputError
from tasks.threads import one_thread

if TYPE_CHECKING:
    from runner.study.config_neural import Neural

Item = TypeVar("Item")
Result = TypeVar("Result")
Work = Iterable[tuple[Any, tuple[Any, ...]]]


class Done(NamedTuple):
    tag: Any
    value: Any = None
    error: BaseException | None = None


class NoEncoderError(WorkError):
    """No actor can be had, so trying an embedding again is pointless."""


def on_one_thread(function: Callable[..., Result], *arguments: Any) -> Result:
    with one_thread():
        return function(*arguments)


class Executor(ABC):
    @abstractmethod
    def slots(self) -> int:
        """How many tasks should be in flight at the moment."""

    @abstractmethod
    def share(self, value: object) -> object:
        """A handle that stands for `value` as a task's argument. Dropping it frees the value."""

    @abstractmethod
    def ship(self, name: str) -> Folder | None:
        """The files of the folder `name`, if it is one and the workers cannot see it."""

    @abstractmethod
    def submit(
        self, tag: object, function: Callable[..., object], *arguments: Any, heavy: bool = False
    ) -> None:
        """Start a task. A `heavy` one loads a model, whose memory is freed when it ends."""

    @abstractmethod
    def start_encoders(self, neural: "Neural", **settled: Any) -> None:
        """For one model. Stop them before starting those of another."""

    @abstractmethod
    def encoder_slots(self) -> int:
        """How many embeddings should be in flight at the moment."""

    @abstractmethod
    def embed(self, tag: object, units: list[str]) -> None: ...

    @abstractmethod
    def stop_encoders(self) -> None: ...

    @abstractmethod
    def collect(self) -> list[Done]:
        """Wait a moment, and return the tasks and embeddings that have ended: maybe none."""

    def run_all(
        self, function: Callable[..., object], work: Work, *, heavy: bool = False
    ) -> Iterator[Done]:
        """A task for each tag and its arguments. They are yielded as they end, failed or not."""
        waiting, in_flight = iter(work), 0
        while True:
            for tag, arguments in itertools.islice(waiting, max(self.slots() - in_flight, 0)):
                self.submit(tag, function, *arguments, heavy=heavy)
                in_flight += 1
            if not in_flight:
                return
            for done in self.collect():
                in_flight -= 1
                yield done

    def map_unordered(
        self, function: Callable[[Item], Result], items: Iterable[Item], *, heavy: bool = False
    ) -> Iterator[tuple[Item, Result]]:
        """Each item with its result, as they arrive. The first error ends it."""
        for item, value, error in self.run_all(function, ((i, (i,)) for i in items), heavy=heavy):
            if isinstance(error, InputError):
                raise error
            if error:
                raise WorkError(f"{item} failed: {type(error).__name__}: {error}") from error
            yield item, value
