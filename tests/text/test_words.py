from tasks.text.cleaning import Cleaning, clean


def test_words_match_the_independent_reference(shared):
    rows = (shared / "reference" / "words.tsv").read_text(encoding="utf-8").splitlines()[1:]
    assert rows
    for typed, words in (row.split("\t") for row in rows):
        assert clean(typed, Cleaning()) == words.split()
