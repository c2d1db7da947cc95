"""Where work runs: on a Ray that we start, on a cluster, or in this process."""

import contextlib
import logging
import os
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from runner.execution.executor import Done, Executor
from tasks.errors import InputError

__all__ = ["Done", "Executor", "check_placement", "open_executor"]

log = logging.getLogger(__name__)


def check_placement(*, in_process: bool, address: str | None, cpus: int | None) -> None:
    if cpus is not None and cpus < 1:
        raise InputError(f"--cpus {cpus}: give 1 or more, or leave it out to use all cores.")
    given = {"--in-process": in_process, "--address": address, "--cpus": cpus}
    if len(flags := [flag for flag, value in given.items() if value]) > 1:
        raise InputError(f"{' and '.join(flags)} exclude each other. Give one of them.")


@contextlib.contextmanager
def open_executor(
    *, in_process: bool = False, address: str | None = None, cpus: int | None = None
) -> Iterator[Executor]:
    """Without `address`: the caller's Ray, or RAY_ADDRESS (set by `ray job submit`), or ours."""
    check_placement(in_process=in_process, address=address, cpus=cpus)
    if not in_process and find_spec("ray") is None:
        if address:
            raise InputError(f"--address {address}: Ray is not installed on this machine.")
        log.info("Ray is not installed on this machine, so all work runs on one core.")
        in_process = True
    if in_process:
        from runner.execution.in_process import InProcessExecutor

        yield InProcessExecutor()
        return

    from runner.execution.connection import callers_ray, cluster_ray, is_connected
    from runner.execution.local_ray import local_ray

    working_folder = Path.cwd()
    with contextlib.ExitStack() as stack:
        if is_connected():
            placement = callers_ray(address, cpus)
        else:
            address = "local" if cpus else address or os.environ.get("RAY_ADDRESS") or "local"
            stack.enter_context(local_ray(cpus) if address == "local" else cluster_ray(address))
            placement = {"on_cluster": address != "local"}
        # Only here, because a local Ray's environment must be set before Ray is imported.
        from runner.execution.on_ray import RayExecutor

        yield stack.enter_context(contextlib.closing(RayExecutor(working_folder, **placement)))
