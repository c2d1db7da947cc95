"""The encoder against plain transformers, a unit at a time."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pytest

from tasks.errors import InputError
from tasks.features.units import unit_texts
from tasks.neural.encoder import Encoder, EncoderOptions
from tasks.neural.encoder_options import model_revision
from tasks.neural.hardware import best_device
from tests.tasks.features.books import plain_words
from tests.tasks.neural.tiny_star import DIMENSIONS, WINDOW, as_sentence_model, build_tiny_star

torch = pytest.importorskip("torch")
transformers = pytest.importorskip("transformers")

MINILM = "sentence-transformers/all-MiniLM-L6-v2"
# "q" is one token, so some of these fill a window exactly, and some spill over by one.
UNITS = ["q" * tokens for tokens in (1, WINDOW - 2, WINDOW - 1, 2 * WINDOW - 4)]
UNITS += ["so the tale went on " * times for times in (1, 30, 3, 9)] + ["λόγος 的", ""]


@pytest.fixture(scope="module")
def star(tmp_path_factory):
    return EncoderOptions(*map(str, build_tiny_star(tmp_path_factory.mktemp("star"))))


@pytest.fixture
def copy(star, tmp_path):
    """A tiny STAR that a test may damage, in `tmp_path`."""
    model = shutil.copytree(star.model, tmp_path / "model")
    return EncoderOptions(str(model), str(shutil.copytree(star.tokenizer, tmp_path / "tokenizer")))


def plain_embeddings(options, units, window):
    tokenizer = transformers.AutoTokenizer.from_pretrained(
        options.tokenizer or options.model, local_files_only=True
    )
    model = transformers.AutoModel.from_pretrained(options.model, local_files_only=True)

    def pooled(tokens):
        with torch.no_grad():
            output = model(torch.tensor([tokens]))
        mean = output.last_hidden_state.mean(dim=1)
        return (mean if options.pooling == "mean" else output.pooler_output)[0].numpy()

    vectors = []
    for unit in units:
        if options.long_units == "truncate":
            vectors.append(pooled(tokenizer(unit, truncation=True, max_length=window).input_ids))
            continue
        first, *tokens, last = tokenizer(unit).input_ids
        parts = [tokens[at : at + window - 2] for at in range(0, len(tokens) or 1, window - 2)]
        each = [pooled([first, *part, last]) for part in parts]
        vectors.append(np.average(each, axis=0, weights=[len(part) or 1 for part in parts]))
    return np.array(vectors)


@pytest.mark.parametrize("long_units", ["window", "truncate"])
@pytest.mark.parametrize("pooling", ["pooler", "mean"])
@pytest.mark.parametrize("batch_size", [1, 4, 32])
def test_stars_layout_equals_plain_transformers(star, pooling, long_units, batch_size):
    options = replace(star, pooling=pooling, long_units=long_units, batch_size=batch_size)
    vectors = Encoder(options, "cpu").embed(UNITS)
    assert vectors.dtype == np.float32
    np.testing.assert_allclose(vectors, plain_embeddings(options, UNITS, WINDOW), atol=1e-5)


def test_minilm_on_a_real_book_equals_plain_transformers(shared):
    words = plain_words(shared, "Austen_Emma")[1000:3000]
    units = [*unit_texts(words, 10)[:20], *unit_texts(words, 100)[:3], *unit_texts(words, 1100)]
    options = EncoderOptions(MINILM, pooling="mean")
    vectors = Encoder(options, "cpu").embed(units)
    np.testing.assert_allclose(vectors, plain_embeddings(options, units, 512), atol=1e-5)


@pytest.mark.parametrize(("claimed", "window"), [(32, 32), (512, WINDOW)])
def test_the_window_is_the_smaller_of_the_two_limits(copy, tmp_path, claimed, window):
    settings = {"tokenizer_class": "RobertaTokenizer", "model_max_length": claimed}
    (tmp_path / "tokenizer/tokenizer_config.json").write_text(json.dumps(settings))
    vectors = Encoder(copy, "cpu").embed(UNITS)
    np.testing.assert_allclose(vectors, plain_embeddings(copy, UNITS, window), atol=1e-5)


def test_no_units_give_no_rows(star):
    assert Encoder(star, "cpu").embed([]).shape == (0, DIMENSIONS)


def watch_batches(encoder, fits=None, error=None):
    """The token batches that reach the model. Those of more than `fits` rows raise `error`."""
    batches = []

    def hook(model, args, kwargs):
        batches.append(kwargs["input_ids"])
        assert torch.is_inference_mode_enabled()
        if error and len(batches[-1]) > fits:
            raise error

    encoder.model.register_forward_pre_hook(hook, with_kwargs=True)
    return batches


def test_batches_hold_units_of_like_length(star):
    encoder = Encoder(replace(star, batch_size=3), "cpu")
    batches = watch_batches(encoder)
    encoder.embed(["q", "q" * 40] * 3)
    assert [tuple(batch.shape) for batch in batches] == [(3, 42), (3, 3)]


def test_a_special_token_in_the_text_stays_text(star):
    encoder = Encoder(star, "cpu")
    batches = watch_batches(encoder)
    encoder.embed(["a <pad> b </s> c"])
    tokens = batches[0][0].tolist()
    assert encoder.tokenizer.decode(tokens, skip_special_tokens=True) == "a <pad> b </s> c"


def test_the_batch_is_halved_until_it_fits(star):
    encoder = Encoder(replace(star, batch_size=8), "cpu")
    expected = encoder.embed(UNITS)
    batches = watch_batches(encoder, 2, torch.OutOfMemoryError("CUDA out of memory"))
    np.testing.assert_allclose(encoder.embed(UNITS), expected, atol=1e-5)
    assert [len(batch) for batch in batches[:4]] == [8, 4, 2, 2]


@pytest.mark.parametrize(
    ("error", "tried"), [(torch.OutOfMemoryError("full"), [4, 2, 1]), (RuntimeError("other"), [4])]
)
def test_an_error_that_halving_cannot_cure_is_raised(star, error, tried):
    encoder = Encoder(replace(star, batch_size=4), "cpu")
    batches = watch_batches(encoder, 0, error)
    with pytest.raises(type(error), match=str(error)):
        encoder.embed(UNITS)
    assert [len(batch) for batch in batches] == tried


def test_missing_pooler_weights_are_an_error_only_for_the_pooler(star, tmp_path):
    options = EncoderOptions(*map(str, build_tiny_star(tmp_path, pooler=False)))
    with pytest.raises(InputError, match=r"no pooler weights.*mean"):
        Encoder(options, "cpu")
    options = replace(options, pooling="mean")
    expected = plain_embeddings(options, UNITS, WINDOW)
    np.testing.assert_allclose(Encoder(options, "cpu").embed(UNITS), expected, atol=1e-5)


def test_an_architecture_with_no_pooler_is_an_error(star, tmp_path):
    config = transformers.DistilBertConfig(vocab_size=400, dim=8, n_layers=1, n_heads=1)
    transformers.DistilBertModel(config).save_pretrained(tmp_path)
    with pytest.raises(InputError, match="no pooler weights"):
        Encoder(replace(star, model=str(tmp_path)), "cpu")


def edit_weights(folder, change):
    weights = torch.load(folder / "model/pytorch_model.bin")
    change(weights)
    torch.save(weights, folder / "model/pytorch_model.bin")


def test_any_other_missing_weight_is_an_error(copy, tmp_path):
    edit_weights(tmp_path, lambda weights: weights.pop("encoder.layer.0.output.dense.weight"))
    with pytest.raises(InputError, match="lacks 1 of its weights"):
        Encoder(replace(copy, pooling="mean"), "cpu")


def test_output_that_is_not_finite_is_an_error(copy, tmp_path):
    edit_weights(tmp_path, lambda weights: weights["pooler.dense.bias"].fill_(np.nan))
    with pytest.raises(FloatingPointError, match="not finite"):
        Encoder(copy, "cpu").embed(UNITS)


def test_weights_saved_in_half_precision_run_in_single_on_the_cpu(star, tmp_path):
    transformers.AutoModel.from_pretrained(star.model).half().save_pretrained(tmp_path)
    assert Encoder(replace(star, model=str(tmp_path)), "cpu").model.dtype == torch.float32


@pytest.mark.parametrize(
    "file", ["model/pytorch_model.bin", "model/config.json", "tokenizer/vocab.json"]
)
def test_a_file_cut_short_is_named(copy, tmp_path, file):
    (tmp_path / file).write_bytes((tmp_path / file).read_bytes()[:100])
    with pytest.raises(InputError, match=f"neural.{file.split('/')[0]}: .* could not be loaded"):
        Encoder(copy, "cpu")


def test_a_tokenizer_larger_than_the_model_is_an_error(copy, tmp_path):
    file = tmp_path / "tokenizer/vocab.json"
    vocabulary = json.loads(file.read_text())
    file.write_text(json.dumps(vocabulary | {"extra": len(vocabulary)}))
    with pytest.raises(InputError, match="tokenizer it was trained with"):
        Encoder(copy, "cpu")


@pytest.mark.skipif(torch.cuda.is_available(), reason="needs a machine with no GPU")
def test_a_gpu_that_torch_cannot_see_is_an_error(star):
    with pytest.raises(InputError, match="torch sees none"):
        Encoder(star, "cuda")


@pytest.mark.parametrize(("cuda", "mps", "device"), [(1, 1, "cuda"), (0, 1, "mps"), (0, 0, "cpu")])
def test_the_device_is_one_that_torch_has(cuda, mps, device, monkeypatch):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: cuda)
    monkeypatch.setattr(torch.backends.mps, "is_available", lambda: mps)
    assert best_device() == device


def test_minilm_by_default_equals_sentence_transformers():
    """The start of what its release 6.3 gives. It cuts the second text at 256 tokens."""
    units = ["It was a dark night.", "so the tale went on " * 90]
    vectors = Encoder(EncoderOptions(MINILM, long_units="truncate")).embed(units)
    expected = [[0.00556, 0.07589, -0.00868, 0.11364], [0.04785, -0.00704, 0.05826, 0.03866]]
    np.testing.assert_allclose(vectors[:, :4], expected, atol=1e-5)


@pytest.mark.parametrize(
    ("stated", "pooled"),
    [
        ({"pooling_mode_cls_token": True, "pooling_mode_mean_tokens": False}, lambda s: s[0]),
        ({"pooling_mode_max_tokens": True}, lambda s: s.max(axis=0)),
        ({"pooling_mode": "lasttoken"}, lambda s: s[-1]),
        ({"pooling_mode": ["mean"]}, lambda s: s.mean(axis=0)),
    ],
)
def test_a_sentence_models_own_pooling_is_followed(copy, tmp_path, stated, pooled):
    as_sentence_model(tmp_path / "model", stated, "Normalize")
    encoder = Encoder(replace(copy, long_units="truncate"))
    for unit, vector in zip(UNITS, encoder.embed(UNITS), strict=True):
        tokens = encoder.tokenizer(unit, truncation=True, max_length=32, return_tensors="pt")
        expected = pooled(encoder.model(**tokens).last_hidden_state[0].detach().numpy())
        np.testing.assert_allclose(vector, expected / np.linalg.norm(expected), atol=1e-5)
    np.testing.assert_allclose(np.linalg.norm(Encoder(copy).embed(UNITS), axis=1), 1, atol=1e-5)


@pytest.mark.parametrize(
    ("stated", "more", "cause"),
    [
        ({}, ["Dense"], "Transformer, Pooling, Dense"),
        ({"pooling_mode": ["cls", "max"]}, [], "cls and max"),
        ({"pooling_mode_mean_sqrt_len_tokens": True}, [], "mean_sqrt_len"),
    ],
)
def test_a_pooling_that_cannot_be_followed_is_refused(copy, tmp_path, stated, more, cause):
    as_sentence_model(tmp_path / "model", stated, *more)
    with pytest.raises(InputError, match=rf"{cause}\). Set neural.pooling"):
        Encoder(copy)
    assert Encoder(replace(copy, pooling="mean")).window == WINDOW


def test_a_model_that_needs_a_prompt_is_refused(copy, tmp_path):
    as_sentence_model(tmp_path / "model", {})
    settings = {"prompts": {"query": "query: "}, "default_prompt_name": "query"}
    (tmp_path / "model/config_sentence_transformers.json").write_text(json.dumps(settings))
    with pytest.raises(InputError, match="a prompt before every text"):
        Encoder(copy)


def test_bfloat16_gives_nearly_the_same_vectors_and_leaves_torchs_threads(star):
    torch.set_num_threads(2)
    exact, quick = (
        Encoder(replace(star, precision=p)).embed(UNITS) for p in ("float32", "bfloat16")
    )
    assert torch.get_num_threads() == 2
    torch.set_num_threads(1)
    assert quick.dtype == np.float32
    assert 0 < np.abs(exact - quick).max() < 0.1


# It is called as LUAR is: with a set of texts for each author, and it returns their vector.
OWN_CODE = """
import pathlib, transformers
pathlib.Path({ran!r}).touch()

class Settings(transformers.RobertaConfig):
    model_type = "LUAR"

class Model(transformers.PreTrainedModel):
    config_class = Settings

    def __init__(self, config):
        super().__init__(config)
        self.transformer = transformers.RobertaModel(transformers.RobertaConfig(**{sizes!r}))
        self.post_init()

    def forward(self, input_ids, attention_mask):
        return self.transformer(input_ids.squeeze(1), attention_mask[:, 0, :]).pooler_output
"""


def test_a_models_own_code_runs_only_when_asked_for(star, copy, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "transformers.dynamic_module_utils.HF_MODULES_CACHE", str(tmp_path / "code")
    )
    sizes, ran = json.loads((tmp_path / "model/config.json").read_text()), tmp_path / "ran"
    (tmp_path / "model/own.py").write_text(OWN_CODE.format(ran=str(ran), sizes=sizes))
    own = {
        "model_type": "LUAR",
        "auto_map": {"AutoConfig": "own.Settings", "AutoModel": "own.Model"},
    }
    (tmp_path / "model/config.json").write_text(json.dumps(own))
    edit_weights(tmp_path, lambda w: w.update({f"transformer.{k}": w.pop(k) for k in list(w)}))
    with pytest.raises(InputError, match=r"needs Python code of its own.*neural\.remote_code"):
        Encoder(copy)
    assert not ran.exists()

    trusted = replace(copy, remote_code=True)
    np.testing.assert_allclose(Encoder(trusted).embed(UNITS), Encoder(star).embed(UNITS), atol=1e-5)
    before = model_revision(trusted)
    (tmp_path / "model/own.py").write_text("")
    assert model_revision(trusted) != before
