"""Serve MLflow's UI on loopback."""

import os
import socket
import sys
from pathlib import Path
from typing import NoReturn

from runner.tracking.location import NO_TELEMETRY, Store
from tasks.errors import InputError


def check_servable(store: Store, port: int) -> None:
    if store.file and not store.file.is_file():
        raise InputError(
            f"There are no MLflow records in {store.file}. Give the run's folder, as in `runner ui "
            "runs/demo`; for a folder from another machine, `runner report DIR` makes the records."
        )
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise InputError(
            f"--port {port}: {os.strerror(error.errno or 0)}. Stop what uses it, or choose another."
        ) from None


def serve(store: Store, port: int) -> NoReturn:
    """Become the MLflow server, so that Ctrl-C and signals reach it directly."""
    artifacts = (store.file.parent if store.file else Path.cwd()) / "mlflow-artifacts"
    command = [sys.executable, "-P", "-m", "mlflow", "server", "--backend-store-uri", store.uri]
    command += ["--artifacts-destination", str(artifacts)]
    command += ["--host", "127.0.0.1", "--port", str(port), "--workers", "1"]
    command += ["--uvicorn-opts", "--log-level warning"]
    quiet = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "PYTHONSAFEPATH": "1"}
    sys.stdout.flush()
    os.execve(sys.executable, command, os.environ | NO_TELEMETRY | quiet)
