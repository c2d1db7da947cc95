"""Which MLflow store a run's records go to, and how MLflow is kept from calling outside."""

import importlib.util
import os
import re
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote, unquote

from tasks.errors import InputError

if TYPE_CHECKING:
    from runner.runs.manifest import Manifest

DEFAULT_STORE = Path("runs/mlflow.db")
DEFAULT_PORT = 5000
ARTIFACTS = "mlflow-artifacts"
RUN_ID = "runner.run_id"
"""The tag that ties MLflow's runs to a run folder."""

NO_TELEMETRY = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "DO_NOT_TRACK": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
}
_DEFAULTS = {
    # MLflow itself would try a dead server for several minutes.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "2",
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "20",
    "MLFLOW_CONFIGURE_LOGGING": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}
_S3_NEEDS = "Artifacts on S3 need `pip install boto3`."
_REMEDIES = {
    "No module named 'boto": _S3_NEEDS,
    "Unable to locate credentials": "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.",
    "NoSuchBucket": "Create that bucket, or change tracking.artifacts.",
}
_SQLITE = re.compile(r"sqlite(?:\+pysqlite)?:///(?!:memory:)(?P<path>[^?]+)(?P<query>.*)", re.S)


def client_settings() -> dict[str, str]:
    """The variables to set before `client` is imported, and for as long as it is used."""
    return {name: os.environ.get(name, value) for name, value in _DEFAULTS.items()} | NO_TELEMETRY


@dataclass(frozen=True)
class Store:
    uri: str

    @classmethod
    def at(cls, file: Path, query: str = "") -> "Store":
        # SQLAlchemy cuts a path at `?`, and unquotes `%20`.
        return cls(f"sqlite:///{quote(file.absolute().as_posix(), safe='/:')}{query}")

    @property
    def file(self) -> Path | None:
        parts = _SQLITE.fullmatch(self.uri)
        return Path(unquote(parts["path"])) if parts else None

    @property
    def is_server(self) -> bool:
        return self.uri.startswith(("http://", "https://"))

    @property
    def is_database(self) -> bool:
        return self.uri.startswith(("sqlite", "postgresql", "mysql", "mssql"))

    @property
    def artifacts(self) -> Path | None:
        """Where a database's artifacts go. A server keeps its own."""
        if not self.is_database:
            return None
        return (self.file or DEFAULT_STORE).absolute().with_name(ARTIFACTS)

    @property
    def address(self) -> str:
        """Where the UI is: at the server, or where `runner ui` puts it."""
        return str(self).rstrip("/") if self.is_server else f"http://127.0.0.1:{DEFAULT_PORT}"

    def __str__(self) -> str:
        return str(self.file or _without_passwords(self.uri))

    def describe_failure(self, error: BaseException) -> str:
        cause = _without_passwords(str(error).strip().partition("\n")[0])[:500]
        failure = f"MLflow at {self} could not be written ({type(error).__name__}: {cause})."
        return " ".join(
            [failure, *(cure for sign, cure in _REMEDIES.items() if sign in str(error))]
        )


def _without_passwords(text: str) -> str:
    return re.sub(r"(?<=://)[^/\s]*@|(?<=password=)[^&\s]*", "", text)


def artifact_uri(wanted: str | None) -> str | None:
    """The URI that the key `tracking.artifacts` means. Refuses what cannot work."""
    if not wanted or not re.match(r"\w\w+:/", wanted):
        return Path(wanted).expanduser().absolute().as_uri() if wanted else None
    if not re.fullmatch(r"s3://[\w.-]+(/[^?#]*)?|file:///.+", wanted):
        raise InputError(
            f"tracking.artifacts: {_without_passwords(wanted)} is not supported. Give a folder, or "
            "s3://BUCKET/FOLDER. For other storage, name an MLflow server in MLFLOW_TRACKING_URI."
        )
    if wanted.startswith("s3:") and not importlib.util.find_spec("boto3"):
        raise InputError(f"tracking.artifacts: {_S3_NEEDS}")
    return wanted.rstrip("/")


def table_address(server: str, experiment: str, view: str | None = None) -> str:
    """The UI's table of an experiment's runs, or a saved view of it."""
    table = f"{server}/#/experiments/{experiment}/runs?workflowType=machine_learning"
    return f"{table}&viewStateShareKey={view}" if view else table


def view_key(run_id: str) -> str:
    return run_id[:8]


def locate_store(manifest: "Manifest | None" = None, folder: Path | None = None) -> Store:
    """MLFLOW_TRACKING_URI, else the file that has the run's records, else the default file.

    A server is never taken from a manifest: opening someone's run must not contact their host.
    """
    if uri := os.environ.get("MLFLOW_TRACKING_URI"):
        return _named(uri)
    if manifest and manifest.mlflow_store:
        noted = Path(manifest.mlflow_store)
        if folder and (moved := _moved_along(noted, folder, manifest.run_id)):
            return Store.at(moved)
        if os.access(noted, os.R_OK):
            return Store.at(noted)
    return Store.at(DEFAULT_STORE)


def remember_store(manifest: "Manifest", folder: Path | None = None) -> bool:
    """Note in `manifest` the file that its records go to. Returns whether that is news."""
    before, file = manifest.mlflow_store, locate_store(manifest, folder).file
    manifest.mlflow_store = str(file) if file else before
    return manifest.mlflow_store != before


def _named(uri: str) -> Store:
    if re.match(r"databricks(-uc)?(:|$)", uri):
        raise InputError(
            "MLFLOW_TRACKING_URI names Databricks, which is not supported. Unset it, or set it to "
            "sqlite:////a/local/disk/mlflow.db, or to the address of an MLflow server."
        )
    if not (parts := _SQLITE.fullmatch(uri)):
        return Store(uri)
    # `sqlite:///$PWD/mlflow.db` is not quoted, whatever the folders are called.
    typed = Path(parts["path"] + parts["query"])
    if any(re.search("[?%]", folder.name) and folder.is_dir() for folder in typed.parents):
        return Store.at(typed)
    return Store.at(Path(unquote(parts["path"])), parts["query"])


def _moved_along(noted: Path, folder: Path, run_id: str) -> Path | None:
    """The store that was moved or copied together with the run folder, if any."""
    endings = [Path(noted.parent.name, noted.name)]
    if not os.access(noted, os.F_OK):
        endings.append(Path(noted.name))
    nearby = (above / ending for above in folder.resolve().parents for ending in endings)
    return next((file for file in nearby if _has_records(file, run_id)), None)


def _has_records(file: Path, run_id: str) -> bool:
    query = "SELECT 1 FROM tags WHERE key = ? AND value = ? LIMIT 1"
    try:
        with closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True)) as database:
            return database.execute(query, (RUN_ID, run_id)).fetchone() is not None
    except sqlite3.Error:
        return False
