import textwrap
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tasks.errors import InputError
from tasks.text.characters import normalise
from tasks.text.cleaning import Cleaning, check_cleaning, clean, clean_passages
from tasks.text.language import language_warning
from tasks.text.masks import builtin_mask, mask_words
from tests.tasks.text.samples import SAMPLES


def words(text, **options):
    return " ".join(clean(text, Cleaning(**options)))


def test_words_match_the_independent_reference(shared):
    rows = (shared / "reference" / "words.tsv").read_text(encoding="utf-8").splitlines()[1:]
    assert rows
    for typed, expected in (row.split("\t") for row in rows):
        assert words(typed) == expected


@pytest.mark.parametrize(
    ("language", "typed", "expected"),
    [
        ("en", "SHAN'T wouldn't've 'Tis ain't", "shall not would not have it is aint"),
        ("en", "Tom's lov'd ma'am, who'd", "tom lovd maam who would"),
        ("en", "don´t don`t donʼt don＇t", "do not do not do not do not"),
        ("en", "a note² on 4½ Ｍｉｌｅｓ", "a note on 4 miles"),
        ("en", "hy\xadphen ze\u200bro jo\u2060in\ufeff no\xa0break", "hyphen zero join no break"),
        ("fr", "L’eau qu'il a aujourd'hui, dit-elle", "l eau qu il a aujourdhui dit elle"),
        ("it", "dell'anno un po' più", "dell anno un po più"),
        ("de", "Geht's? Er's, it's, tis. Straße", "gehts ers its tis straße"),
        ("uk", "м’яч", "мяч"),
        ("tr", "IŞIK İyi", "ışık iyi"),
        ("grc", "ἀλλ᾽ ἐγώ· δ’ οὔ;", "ἀλλ ἐγώ δ οὔ"),
        ("he", 'כָּל־הַיּוֹם׃ צה"ל צה״ל', "כָּל הַיּוֹם צהל צהל"),
        ("ar", "كَتَبَ الـــولد، \u200fدرسًا؟", "كَتَبَ الولد درسًا"),
        ("hi", "क्\u200dया हुआ॥", "क्या हुआ"),
        ("zh", "他用Python写了3行", "他 用 python 写 了 3 行"),
        ("ja", "雨がｶﾞ", "雨 が ガ"),
        ("ko", "비가 온다", "비가 온다"),
    ],
)
def test_spelling(language, typed, expected):
    assert words(typed, language=language) == unicodedata.normalize("NFC", expected)


def test_only_optional_marks_are_stripped():
    typed = "Café Łódź τῇ ещё כָּל كَتَبَ किताब が 온다"
    assert words(typed, diacritics="strip") == "cafe lodz τη еще כל كتب किताब が 온다"


@pytest.mark.parametrize("language", SAMPLES)
def test_decomposed_and_wrapped_text_gives_the_same_words(language):
    text = unicodedata.normalize("NFD", textwrap.fill(SAMPLES[language], 30))
    for end in ("\n", "\r\n", "\r", "\r\r\n", "\u2028"):
        assert words(text.replace("\n", end)) == words(SAMPLES[language])


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.lists(st.text() | st.text("aB'-\n \xad\r.é"), max_size=4), st.sampled_from(["en", "fr"]))
def test_no_word_is_empty_or_holds_space(passages, language):
    options = Cleaning("capitals", language, diacritics="strip")
    cleaned = clean_passages(passages, options)
    assert len(cleaned) == len(passages)
    assert all(word.split() == [word] for passage in cleaned for word in passage)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.text("ab \n\xad\f\u2028-"))
def test_normalising_keeps_the_line_count(text):
    assert normalise(text).count("\n") == text.count("\n")


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("an exam-\nple, this", "an example this"),
        ("an exam- \r\n  ple", "an example"),
        ("an exam\xad\nple", "an example"),
        ("in-\ncompre-\nhensible now", "incomprehensible now"),
        ("a well-\nkept inn", "a well kept inn"),
        ("a self-\nish man", "a selfish man"),
        ("a sea-\nfog, that sea-fog", "a sea fog that sea fog"),
        ("some-\nthing: some thing, something", "something some thing something"),
        ("Anglo-\nSaxon", "anglo saxon"),
        ("wait--\nno", "wait no"),
        ("wait -\nno", "wait no"),
        ("ends-\n\nnext", "ends next"),
        ("pages 3-\n4", "pages 3 4"),
    ],
)
def test_words_broken_at_a_line_end(typed, expected):
    assert words(typed) == expected


def test_a_german_suspended_hyphen_is_no_break():
    assert words("Ein-\nund Ausgang", language="de") == "ein und ausgang"


def test_a_text_that_breaks_only_at_hyphens_keeps_unknown_ones():
    text = "sea-fog, to-day, tea-cup: sea-\nfog to-\nday tea-\ncup, oak-\nbeam"
    assert words(text).endswith("oak beam")


def test_capitals_drops_names_but_not_sentence_starts():
    text = 'Then I met Ada. Ada\'s dog ran; O, it did! She said, "Come, Mr. Brook." We come, then.'
    expected = "then i met dog ran o it did she said come we come then"
    assert words(text, entities="capitals") == expected


@pytest.mark.parametrize(("capitalised", "kept"), [(9, False), (8, True)])
def test_capitals_threshold_is_nine_in_ten(capitalised, kept):
    text = "we saw Rose and " * capitalised + "a rose and " * (10 - capitalised)
    assert ("rose" in clean(text, Cleaning("capitals"))) == kept


def test_capitals_spares_the_first_words_of_verse_and_paragraphs():
    verse = "Heading\n\nSlowly the tide\nCreeps over stone,\nGulls call to Ada\nWheeling alone"
    assert words(verse, entities="capitals") == words(verse).replace(" ada", "")


def test_capitals_sees_a_name_at_the_start_of_a_wrapped_line():
    assert words("we walked with\nAda to town", entities="capitals") == "we walked with to town"


def test_capitals_refuses_a_text_in_capitals():
    with pytest.raises(InputError, match="written in capitals"):
        clean(SAMPLES["en"].upper() * 3, Cleaning("capitals"))


def test_capitals_sees_through_elision():
    assert words("la robe d'Anne", entities="capitals", language="fr") == "la robe d"


def test_capitals_are_learnt_over_all_passages():
    passages = ["Ada came.", "", "We saw Ada."]
    assert clean_passages(passages, Cleaning("capitals")) == [["came"], [], ["we", "saw"]]


def test_masks_apply_after_contractions_are_expanded():
    masked = builtin_mask("pronouns", "en") + builtin_mask("titles", "en")
    typed = "I'm thy friend, Mrs. Lee; they'll see Dr. Ho themselves"
    assert words(typed, masked=masked) == "am friend lee will see ho"


def test_masks_match_with_diacritics_stripped():
    assert words("le maître dort", diacritics="strip", masked=("maître",)) == "le dort"


@pytest.mark.parametrize("language", ["en", "de", "fr"])
@pytest.mark.parametrize("name", ["pronouns", "titles"])
def test_builtin_masks_hold_words_that_cleaning_can_give(name, language):
    mask = builtin_mask(name, language)
    assert mask
    assert tuple(clean(" ".join(mask), Cleaning(language=language))) == mask


@pytest.mark.parametrize(
    ("language", "text", "kept"),
    [
        ("la", "Ego uobis eius librum in eo loco dabo", "librum in eo loco dabo"),
        ("grc", "ἐγὼ δέ σοι λέγω τὸν λόγον αὐτοῦ", "δέ λέγω τόν λόγον"),
        ("he", "וַאֲנִ֗י אָמַ֑ר הוא את הספר שלו", "אָמַר את הספר"),
        ("ru", "Я видел её и свой дом", "видел и дом"),
        ("pl", "Ja nie znam jego domu", "nie znam domu"),
        ("es", "Él me dio el libro", "dio el libro"),
        ("it", "Lui m'ha dato la sua mano", "ha dato la mano"),
        ("nl", "Wij zijn bij haar", "zijn bij"),
    ],
)
def test_pronouns_are_masked_in_more_languages_but_not_for_stored_shelves(language, text, kept):
    mask = mask_words("pronouns", language)
    assert tuple(clean(" ".join(mask), Cleaning(language=language))) == mask
    assert words(text, language=language, masked=mask) == kept
    assert builtin_mask("pronouns", language) == ()


@pytest.mark.parametrize(("language", "text"), [("es", "el"), ("it", "se"), ("he", "את ואת")])
def test_a_pronoun_without_its_accent_masks_no_other_word(language, text):
    mask = mask_words("pronouns", language, diacritics=False)
    assert words(text, language=language, masked=mask, diacritics="strip") == text


def test_marks_are_counted_on_request():
    found = words("“Don't--go,” he said...", punctuation=True, masked=("he",))
    assert found == '" do not — go , " said …'


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"language": "english"}, "Write 'en'"),
        ({"language": "EN"}, "Write 'en'"),
        ({"language": "eng"}, "Write 'en'"),
        ({"language": "fr-CA"}, "Write 'fr'"),
        ({"language": "zz"}, "ISO 639"),
        ({"entities": "names"}, "entities"),
        ({"diacritics": "drop"}, "diacritics"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        check_cleaning(Cleaning(**options))


@pytest.mark.parametrize("language", SAMPLES)
def test_language_warning(language):
    text = clean(SAMPLES[language], Cleaning(language=language))
    assert language_warning(text, language) is None
    wrong = "de" if language == "en" else "en"
    assert f"to {language}." in language_warning(text, wrong)


def test_language_warning_for_a_language_without_a_profile():
    assert "Hangul" in language_warning(["비가", "온다"] * 20, "en")
    assert "not look like English" in language_warning(["mvua", "inanyesha"] * 200, "en")
    assert language_warning(["mvua", "inanyesha"] * 200, "sw") is None
    assert "English" in language_warning(clean(SAMPLES["en"], Cleaning()), "ko")
