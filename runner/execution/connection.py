"""Connect to Ray, and to a cluster that the user named."""

import contextlib
import logging
import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import runner
import tasks
from runner.execution.environment import environment
from runner.packages import CONFIGS
from tasks.errors import InputError
from tasks.threads import ONE_THREAD

log = logging.getLogger(__name__)

_JOB_FOLDERS = "/runtime_resources/working_dir_files/"
QUIET_RAY = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "disabled://none",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    # We report errors ourselves. Ray would print those of the tasks that a stop leaves unread.
    "RAY_IGNORE_UNHANDLED_ERRORS": "1",
}


def connect(**options: Any) -> None:
    import ray
    from ray.job_config import JobConfig

    class WithoutOurFolders(JobConfig):
        """Ray puts the current folder and the script's on the workers' path, where a user's
        tasks.py or numpy.py would hide a package."""

        def _serialize(self) -> bytes:
            self._py_driver_sys_path.clear()
            return super()._serialize()

    if not options["address"].startswith("ray://"):
        options["job_config"] = WithoutOurFolders()
    on_termination, current = signal.getsignal(signal.SIGTERM), Path.cwd()
    try:
        ray.init(logging_level=logging.ERROR, log_to_driver=False, **options)
    finally:
        reenter_job_folder(current)
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, on_termination)


def reenter_job_folder(folder: Path) -> None:
    """A node that shares our disk deletes a job's folder and unpacks it anew, when it first works
    for the job. This enters the folder that has taken the place of ours."""
    if _JOB_FOLDERS in folder.as_posix():
        with contextlib.suppress(FileNotFoundError):  # It is being deleted at this moment.
            folder.mkdir(exist_ok=True)
            os.chdir(folder)


def is_connected() -> bool:
    return bool((ray := sys.modules.get("ray")) and ray.is_initialized())


def callers_ray(address: str | None, cpus: int | None) -> dict[str, Any]:
    """How to place work on the Ray that the calling program has connected to, and will close."""
    import ray
    from ray._private import worker
    from ray._private.runtime_env.py_modules import upload_py_modules_if_needed

    is_client = ray.util.client.ray.is_connected()
    same = (None, "auto") if is_client else (None, "auto", ray.get_runtime_context().gcs_address)
    if cpus or address not in same:
        raise InputError(
            "This program is connected to a Ray already. To use it, leave out `address` and "
            "`cpus`. For another, call ray.shutdown() first."
        )
    if is_client:
        # Ray Client uploads code only as it connects, so workers use their installed copy.
        return {"on_cluster": True, "runtime_env": {"env_vars": ONE_THREAD}}
    if worker._global_node.is_head():
        return {"on_cluster": False, "runtime_env": {"env_vars": ONE_THREAD}}
    uploaded = upload_py_modules_if_needed(_for_workers(), include_gitignore=False)
    return {"on_cluster": True, "runtime_env": uploaded}


def _for_workers() -> dict[str, Any]:
    """Workers get the driver's own code, so that one run never mixes two versions of it."""
    packages = [*runner.__path__, *tasks.__path__, str(CONFIGS)]
    return {
        "py_modules": [str(Path(package).resolve()) for package in packages],
        "excludes": ["__pycache__"],
        "env_vars": ONE_THREAD,
    }


def warn_if_temporary(out: Path) -> None:
    if _JOB_FOLDERS in out.absolute().as_posix():
        log.warning(
            f"{out} is in the working folder of a Ray job, which Ray may delete at any time. "
            "To keep the results, give --out a full path."
        )


@contextlib.contextmanager
def cluster_ray(address: str) -> Iterator[None]:
    _check_reachable(address)
    with environment(QUIET_RAY):
        import ray

        try:
            try:
                connect(address=address, runtime_env=_for_workers())
            except (ConnectionError, RuntimeError, ray.exceptions.AuthenticationError) as error:
                raise InputError(f"--address {address}: Ray could not connect. {error}") from None
            yield
        finally:
            ray.shutdown()


def _check_reachable(address: str) -> None:
    """Ray itself would keep trying for many minutes."""
    if address == "auto":
        return
    remedy = (
        "Give `auto` or HOST:PORT on a node of the cluster; from elsewhere use `ray job submit`."
    )
    try:
        parts = urlsplit(address if "://" in address else f"//{address}")
        if parts.scheme not in ("", "ray") or not parts.hostname or not parts.port:
            raise ValueError("it is no Ray address")
        socket.create_connection((parts.hostname, parts.port), timeout=10).close()
    except (OSError, ValueError) as error:
        raise InputError(f"--address {address}: {error}. {remedy}") from None
