"""A hub that fails, or a cache that cannot be written, costs at most the neural cells."""

import time
from itertools import repeat
from types import SimpleNamespace

import pytest
from huggingface_hub import constants

from tasks.neural.encoder import Encoder, EncoderOptions
from tasks.neural.hub import DownloadError
from tests.runner.study.harness import launch_here
from tests.tasks.neural.stand_in_hub import serving_hub
from tests.tasks.neural.tiny_star import build_tiny_star

FROM_HUB = EncoderOptions("tiny/model", "tiny/tokenizer")
SETTINGS = ["grid.methods=tfidf-kmeans,neural-cosine", "grid.unit_lengths=100", "grid.char_ngrams="]
SETTINGS += ["neural.model=tiny/model", "neural.tokenizer=tiny/tokenizer", "grid.measures=neural"]


@pytest.fixture
def hub(tmp_path, monkeypatch):
    """The real client, sent to a stand-in, and without its pauses."""
    folders = build_tiny_star(tmp_path / "star")
    hasty = SimpleNamespace(**vars(time) | {"sleep": lambda seconds: None})
    monkeypatch.setattr("huggingface_hub.utils._http.time", hasty)
    monkeypatch.setattr("tasks.neural.hub.PAUSES", (0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving_hub(tmp_path / "star") as server:
        template = server.url + "/{repo_id}/resolve/{revision}/{filename}"
        monkeypatch.setattr(constants, "ENDPOINT", server.url)
        monkeypatch.setattr(constants, "HUGGINGFACE_CO_URL_TEMPLATE", template)
        monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path / "hub"))
        server.expected = Encoder(EncoderOptions(*map(str, folders))).embed(["a tale"]).tolist()
        yield server


def test_a_passing_fault_is_waited_out(hub):
    files = ("config.json", "pytorch_model.bin", "merges.txt")
    hub.faults = {file: repeat(503, 9) for file in files}
    assert Encoder(FROM_HUB).embed(["a tale"]).tolist() == hub.expected
    assert [list(left) for left in hub.faults.values()] == [[], [], []]


@pytest.mark.parametrize("file", ["tokenizer_config.json", "special_tokens_map.json", "merges.txt"])
def test_a_file_that_is_not_served_is_never_taken_for_absent(hub, file):
    hub.faults = {file: repeat(503)}
    for _ in range(2):
        with pytest.raises(DownloadError, match="HTTP status 503"):
            Encoder(FROM_HUB)
    hub.faults = {}
    assert Encoder(FROM_HUB).embed(["a tale"]).tolist() == hub.expected


def test_a_cache_that_cannot_be_written_is_done_without(hub, tmp_path, caplog):
    (tmp_path / "hub").write_text("Not even root can make a folder in a file.")
    assert Encoder(FROM_HUB).embed(["a tale"]).tolist() == hub.expected
    assert "Set HF_HOME" in caplog.text


def test_a_lasting_fault_fails_the_neural_cells_alone(hub, study, tmp_path, request):
    for file in ("config.json", "pytorch_model.bin"):
        hub.faults = {file: repeat(503)}
        views = launch_here(study, tmp_path / "out", *SETTINGS)
        cells = views.results.cells
        statuses = cells.groupby("method")["status"].agg(set).to_dict()
        assert statuses == {"tfidf-kmeans": {"ok"}, "neural-cosine": {"failed"}}
        assert cells.query("status == 'failed'")["error"].str.contains("HTTP status 503").all()
        assert (
            views.results.pair_results["error"].str.contains("HTTP status 503").tolist()
            == [True] * 2
        )
        assert (tmp_path / "out/report.html").exists() and not views.mlflow_failed
        request.getfixturevalue("no_report")
    hub.faults = {}
    results = launch_here(study, tmp_path / "out", *SETTINGS).results
    assert (results.count("ok"), *results.pair_results["status"]) == (4, "ok", "ok")
