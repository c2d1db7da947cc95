"""Finding a model's files and revision, with no network when they are at hand."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tasks.errors import InputError
from tasks.neural.encoder import Encoder, EncoderOptions
from tasks.neural.encoder_options import model_revision
from tasks.neural.model_source import model_files
from tests.tasks.neural.stand_in_hub import MODEL_COMMIT, TOKENIZER_COMMIT, serving_hub
from tests.tasks.neural.tiny_star import build_tiny_star

transformers = pytest.importorskip("transformers")


@pytest.fixture
def star(tmp_path):
    return EncoderOptions(*map(str, build_tiny_star(tmp_path / "star")))


def test_only_star_borrows_robertas_tokenizer():
    assert EncoderOptions().tokenizer_name == "roberta-large"
    assert EncoderOptions(tokenizer="mine").tokenizer_name == "mine"
    assert EncoderOptions(model="other/model").tokenizer_name == "other/model"


def test_model_files_alone_give_the_same_model_and_revision(star, tmp_path):
    # Shards of safetensors take precedence over the pytorch_model.bin beside them.
    model = transformers.AutoModel.from_pretrained(star.model)
    model.save_pretrained(star.model, max_shard_size="20KB")
    for clutter in ("optimizer.pt", "README.md", "tf_model.h5"):
        Path(star.model, clutter).write_text("not needed")
    for name in ("model", "tokenizer"):
        (tmp_path / name).mkdir()
        for file in model_files(tmp_path / "star" / name):
            shutil.copy(file, tmp_path / name)
    assert {file.suffix for file in (tmp_path / "model").iterdir()} == {".json", ".safetensors"}

    shipped = EncoderOptions(str(tmp_path / "model"), str(tmp_path / "tokenizer"))
    assert model_revision(shipped) == model_revision(star)
    assert Encoder(shipped).embed(["a b"]).tolist() == Encoder(star).embed(["a b"]).tolist()

    next((tmp_path / "model").glob("*.safetensors")).unlink()
    with pytest.raises(InputError, match="no whole model"):
        model_revision(shipped)


def test_a_change_in_any_file_changes_the_revision(star, tmp_path):
    files = [file for file in tmp_path.rglob("*") if file.is_file()]
    revisions = {model_revision(star)}
    for file in files:
        file.write_bytes(file.read_bytes() + b" ")
        revisions.add(model_revision(star))
    assert len(revisions) == len(files) + 1


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"model": "/no/such/folder"}, "neural.model: .* is not a folder"),
        ({"model": "./absent"}, "neural.model: .* is not a folder"),
        ({"model": ""}, "neural.model: .* is not a folder"),
        ({"model": __file__}, "neural.model: .* is not a folder"),
        ({"model": str(Path(__file__).parent)}, "neural.model: .* no whole model"),
        ({"tokenizer": None}, "neural.tokenizer: .* no tokenizer"),
    ],
)
def test_a_bad_option_is_named(star, fault, message):
    for use in (model_revision, Encoder):
        with pytest.raises(InputError, match=message):
            use(replace(star, **fault))


def test_a_missing_extra_is_named(star, monkeypatch):
    monkeypatch.setitem(sys.modules, "transformers", None)
    with pytest.raises(InputError, match=r"need transformers\. Install the `neural` extra"):
        model_revision(star)


@pytest.fixture
def hub(star):
    with serving_hub(Path(star.model).parent) as server:
        yield server


SCRIPT = """
import json, sys
from dataclasses import replace
from tasks.errors import InputError
from tasks.neural.encoder import Encoder
from tasks.neural.encoder_options import EncoderOptions, model_revision

contacts = []
watched = ("socket.connect", "socket.getaddrinfo", "socket.sendto")
sys.addaudithook(lambda event, _: contacts.append(event) if event in watched else None)
options = EncoderOptions(*sys.argv[2:])
try:
    seen = {"revision": model_revision(options), "torch": "torch" in sys.modules}
except InputError as error:
    seen = {"error": str(error)}
if sys.argv[1] == "embed":
    encoder = Encoder(replace(options, revision=seen["revision"]), "cpu")
    seen["vectors"] = encoder.embed(["a long unit " * 40]).tolist()
print(json.dumps(seen | {"contacts": contacts}))
"""


@pytest.fixture
def run(hub, tmp_path):
    """SCRIPT's findings and stderr, in a new process with that hub and a cache of its own."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("HF_")}
    environment |= {
        "HF_HOME": str(tmp_path / "home"),
        "HF_ENDPOINT": hub.url,
        "no_proxy": "127.0.0.1",
    }

    def run(*arguments):
        command = [sys.executable, "-c", SCRIPT, *arguments]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout) | {"stderr": done.stderr}

    return run


def test_a_hub_model_is_fetched_once_and_then_needs_no_network(star, hub, run):
    names = "tiny/model", "tiny/tokenizer"
    looked_up = run("revision", *names)
    assert looked_up["revision"] == f"{MODEL_COMMIT}+{TOKENIZER_COMMIT}"
    assert not looked_up["torch"]
    assert not any("pytorch_model" in path for path in hub.asked)

    # As a mirror answers for a file that the tokenizer can do without.
    hub.faults = {"added_tokens.json": iter([404] * 9)}
    fetched, cached = run("embed", *names), run("embed", *names)
    assert len(list(hub.faults.pop("added_tokens.json"))) < 9
    assert fetched["contacts"]
    assert cached["contacts"] == []
    assert fetched["stderr"] == cached["stderr"] == ""
    expected = Encoder(star).embed(["a long unit " * 40])[0]
    assert fetched["vectors"][0] == cached["vectors"][0] == pytest.approx(expected, abs=1e-6)


def test_a_folders_revision_needs_neither_torch_nor_network(star, run):
    seen = run("revision", star.model, star.tokenizer)
    assert seen == {"revision": model_revision(star), "torch": False, "contacts": [], "stderr": ""}


def test_a_model_that_the_hub_lacks_is_named_with_where_it_goes(run, tmp_path):
    error = run("revision", "tiny/absent")["error"]
    assert error.startswith("neural.model: tiny/absent")
    assert str(tmp_path / "home") in error
