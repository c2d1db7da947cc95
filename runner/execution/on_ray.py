"""Tasks and embeddings on a Ray that is already connected."""

import logging
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ray

from runner.errors import WorkError
from runner.execution.connection import reenter_job_folder
from runner.execution.encoder_pool import EncoderPool
from runner.execution.executor import Done, Executor, on_one_thread
from runner.execution.results import fetch
from runner.execution.shipping import Folder, packed
from runner.execution.waiting import Reminder
from runner.study.config_neural import Neural

log = logging.getLogger(__name__)

_TASKS_PER_CPU = 2
"""One runs and one waits. Those that wait are also what makes an autoscaler add machines."""
_POLL_SECONDS = 0.5
_NO_CPU_TIMEOUT = 1800
_RETRIES_AFTER_LOSS = 5


class RayExecutor(Executor):
    def __init__(self, working_folder: Path, *, on_cluster: bool, **task_options: Any) -> None:
        self._on_cluster, self._working_folder = on_cluster, working_folder
        self._task_options, self._reminder = task_options, Reminder()
        task = {"num_cpus": 1, "max_retries": _RETRIES_AFTER_LOSS, **task_options}
        self._light = ray.remote(**task)(on_one_thread)
        self._heavy = ray.remote(**task, max_calls=1)(_on_fresh_worker)
        self._tags: dict[Any, object] = {}
        self._pool: EncoderPool | None = None
        self._resources: dict[str, float] = ray.cluster_resources()
        self._resources_read = self._last_had_cpu = time.monotonic()
        if not self._resources.get("CPU"):
            log.warning("The cluster has no CPU for tasks yet. Waiting for a worker to join.")

    def slots(self) -> int:
        return _TASKS_PER_CPU * max(int(self._resources.get("CPU", 0)), 1)

    def share(self, value: object) -> object:
        # The driver owns it, so it outlives any worker.
        return ray.put(value)

    def ship(self, name: str) -> Folder | None:
        folder = Path(name)
        return packed(folder, folder.rglob("*")) if self._on_cluster and folder.is_dir() else None

    def submit(
        self, tag: object, function: Callable[..., object], *arguments: Any, heavy: bool = False
    ) -> None:
        self._tags[(self._heavy if heavy else self._light).remote(function, *arguments)] = tag

    def start_encoders(self, neural: Neural, **settled: Any) -> None:
        options = neural.encoder_options(**settled)
        where: dict[str, Any] = {"on_cluster": self._on_cluster, "task_options": self._task_options}
        self._pool = EncoderPool(neural, options, self._resources, **where)

    def encoder_slots(self) -> int:
        return self._pool.slots() if self._pool else 0

    def embed(self, tag: object, units: list[str]) -> None:
        assert self._pool is not None
        self._pool.embed(tag, units)

    def stop_encoders(self) -> None:
        if self._pool:
            self._pool.stop()
        self._pool = None

    def collect(self) -> list[Done]:
        self._follow_cluster()
        done = self._pool.advance(self._resources, scoring=bool(self._tags)) if self._pool else []
        references = [*self._tags, *(self._pool.references() if self._pool else [])]
        if done or not references:
            return done
        ray.wait(references, timeout=_POLL_SECONDS)
        ended, _ = ray.wait(references, num_returns=len(references), timeout=0)
        reenter_job_folder(self._working_folder)
        for reference in ended:
            if reference in self._tags:
                done.append(Done(self._tags.pop(reference), *fetch(reference)))
            elif self._pool:
                done += self._pool.settle(reference)
        return done

    def close(self) -> None:
        """End our tasks and actors, since a caller's Ray outlives us."""
        self.stop_encoders()
        while self._tags:
            ray.cancel(self._tags.popitem()[0])

    def _follow_cluster(self) -> None:
        now = time.monotonic()
        if now - self._resources_read < 1:
            return
        self._resources, self._resources_read = ray.cluster_resources(), now
        if self._resources.get("CPU") or not self._tags:
            self._last_had_cpu = now
        elif now - self._last_had_cpu > _NO_CPU_TIMEOUT:
            raise WorkError(
                f"The cluster has had no CPU for {_NO_CPU_TIMEOUT // 60} minutes. "
                "See why with `ray status`, and launch again."
            )
        self._reminder.of("CPU", now - self._last_had_cpu, _NO_CPU_TIMEOUT)


def _on_fresh_worker(function: Callable[..., object], *arguments: Any) -> object:
    # Ray keeps `max_calls` by function, so heavy tasks need a function of their own.
    return on_one_thread(function, *arguments)
