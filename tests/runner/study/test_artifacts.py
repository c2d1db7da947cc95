"""`tracking.artifacts`, with an S3 stand-in on loopback."""

import boto3
import pytest
from moto.server import ThreadedMotoServer

from runner.study import views
from runner.tracking.location import artifact_uri
from tasks.errors import InputError
from tests.runner.study.harness import free_port, launch_here, mlflow_runs
from tests.runner.study.test_tracking import SMALL, check_records

pytestmark = pytest.mark.usefixtures("no_report")


@pytest.fixture
def s3(monkeypatch, tmp_path):
    """Lists the keys of the bucket `papers`."""
    port = free_port()
    address = f"http://127.0.0.1:{port}"
    settings = dict.fromkeys(["MLFLOW_S3_ENDPOINT_URL", "AWS_ENDPOINT_URL"], address)
    settings |= dict.fromkeys(["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"], "invented")
    settings |= dict.fromkeys(["AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE"], tmp_path / "none")
    settings |= {"AWS_EC2_METADATA_DISABLED": "true", "AWS_DEFAULT_REGION": "us-east-1"}
    for name, value in (settings | {"NO_PROXY": "127.0.0.1"}).items():
        monkeypatch.setenv(name, str(value))
    server = ThreadedMotoServer("127.0.0.1", port, verbose=False)
    server.start()
    client = boto3.client("s3", endpoint_url=address)
    client.create_bucket(Bucket="papers")
    yield lambda: {o["Key"] for o in client.list_objects_v2(Bucket="papers").get("Contents", [])}
    server.stop()


def test_artifacts_go_to_s3_but_only_on_the_users_own_word(study, tmp_path, store, s3, caplog):
    out, settings = tmp_path / "out", [*SMALL, "name=on S3"]
    launch_here(study, out, *settings)
    assert launch_here(study, out, *settings, "tracking.artifacts=s3://absent/x").mlflow_failed
    assert "Create that bucket" in caplog.text

    assert not launch_here(study, out, *settings, "tracking.artifacts=s3://papers/a/").mlflow_failed
    _, parent, children = check_records(store, out)
    assert {f"a/{run.info.run_id}/artifacts/cells.csv" for run in (parent, *children)} <= s3()

    # Somebody else opens the folder, with a store of their own.
    before, other = s3(), f"sqlite:///{tmp_path}/other/mlflow.db"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MLFLOW_TRACKING_URI", other)
        assert not views.report(out).mlflow_failed
    assert mlflow_runs(other, out)[1].info.artifact_uri.startswith("file:")
    assert s3() == before


def test_a_folder_is_taken_from_beside_the_config(study, tmp_path, store):
    study.write_text(study.read_text() + "tracking: {artifacts: kept here}\n")
    launch_here(study, tmp_path / "out", *SMALL, "name=in a folder")
    check_records(store, tmp_path / "out")
    assert len(list(tmp_path.glob("kept here/*/artifacts/cells.csv"))) == 3


@pytest.mark.parametrize("place", ["dbfs:/x", "gs://bucket", "s3://", "ftp://me:secret@host/x"])
def test_other_storage_is_refused(place):
    with pytest.raises(InputError, match="is not supported") as refusal:
        artifact_uri(place)
    assert "secret" not in str(refusal.value)


def test_s3_without_boto3_names_the_package(monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    with pytest.raises(InputError, match="pip install boto3"):
        artifact_uri("s3://papers")


def test_databricks_is_refused_before_any_work(study, tmp_path, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "databricks")
    monkeypatch.setattr("runner.tracking.client.Recorder", None)
    with pytest.raises(InputError, match="Databricks, which is not supported"):
        launch_here(study, tmp_path / "out")
    assert not (tmp_path / "out/ledger.sqlite").exists()
