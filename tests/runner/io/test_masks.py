import pytest

from runner.io.masks import resolve_cleaning
from runner.io.read_as import ReadAs
from tasks.text.cleaning import clean
from tests.runner.io import files


@pytest.mark.parametrize(
    ("read_as", "listed", "text", "kept"),
    [
        (ReadAs(encoding="cp1251", language="ru"), "он\nона".encode(), "он и она", ["и"]),
        (ReadAs(encoding="cp1251", language="ru"), "он\nона".encode("cp1251"), "он и она", ["и"]),
        (ReadAs(language="la", spelling="merge"), b"vel\njam", "uel et iam", ["et"]),
        (ReadAs(language="zh", boundaries="spaces"), "我们".encode(), "我们 我", ["我"]),
        (ReadAs(language="grc"), "καὶ".encode(), "καί δέ", ["δέ"]),
        (ReadAs(), files.word(["Ada"]), "Ada came", ["came"]),
    ],
    ids=range(6),
)
def test_a_mask_is_read_and_spelt_like_the_text(tmp_path, read_as, listed, text, kept):
    (tmp_path / "mask").write_bytes(listed)
    assert clean(text, resolve_cleaning(read_as, masks=[str(tmp_path / "mask")])) == kept


@pytest.mark.parametrize(("entities", "warned"), [("none", True), ("spacy", False)])
def test_a_pipeline_that_nothing_uses_is_warned_of(monkeypatch, entities, warned):
    warnings = []
    monkeypatch.setattr("runner.io.masks.log.warning", warnings.append)
    resolve_cleaning(ReadAs(), entities=entities, spacy_model="en_core_web_lg")
    assert bool(warnings) == warned
