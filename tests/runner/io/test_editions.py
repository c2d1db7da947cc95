"""Each kind of edition, in the variants that real files have."""

import json

import pytest

from tasks.errors import InputError
from tests.runner.io import files
from tests.runner.io.editions import conllu, osis, tei


def cited(document):
    """The words at each reference."""
    found = {}
    for at, words in enumerate(document.passage_words()):
        found.setdefault(document.cite(at), []).extend(words)
    return {reference: " ".join(words) for reference, words in found.items()}


def words(document):
    return " ".join(document.words())


def test_conllu_has_written_words_and_the_lemmas_of_their_parts(opened):
    source = conllu(
        *("# sent_id = fr-1", "1 Il il PRON", "2 parle parler VERB", "3-4 du", "3 de de ADP"),
        *("4 le le DET", "4.1 vieux vieux ADJ", "5 port _ NOUN | SpaceAfter=No", "6 . . PUNCT"),
    ).replace("\n", "\r\n")
    assert opened(source, language="fr").text == "Il parle du port."
    assert cited(opened(source, language="fr", layer="lemma")) == {"fr-1": "il parler de le port"}
    with pytest.raises(InputError, match=r"line 10: '7\\tshort'"):
        opened(source + "7\tshort\n")


def test_conllu_plus_names_its_columns(opened):
    source = "# global.columns = ID FORM UPOS\n1\tRain\tNOUN\n2\tfell\tVERB\n"
    assert words(opened(source, layer="pos")) == "noun verb"


def test_a_treebanks_own_boundaries_can_be_kept(opened):
    source = conllu("1 今天 今天 NOUN | SpaceAfter=No", "2 下雨 下雨 VERB")
    assert words(opened(source, language="zh")) == "今 天 下 雨"
    assert words(opened(source, language="zh", boundaries="spaces")) == "今天 下雨"
    assert words(opened(source, language="zh", layer="lemma")) == "今天 下雨"


def test_morphgnt_loses_its_sigla(opened):
    source = "071203 V- 3PAI-S-- ⸀1ἔξεστιν, ἔξεστιν ἔξεστι(ν) ἔξεστι(ν)\n"
    assert cited(opened(source, language="grc")) == {"1Cor 12:3": "ἔξεστιν"}
    assert words(opened(source, language="grc", layer="lemma")) == "ἔξεστιν"


def test_osis_reads_what_is_written_and_parses_each_morpheme(opened):
    source = osis(
        '<verse osisID="Gen.9.21"><w type="x-ketiv" lemma="b/168" morph="HR/Ncmsc/Sp3ms">ב/אהל/'
        '<seg type="x-large">ה</seg></w><note><rdg type="x-qere"><w lemma="1">לא</w></rdg></note>'
        "</verse>"
    )
    found = [
        words(opened(source, language="he", layer=x)) for x in ("word", "lemma", "pos", "morph")
    ]
    assert found == ["באהלה", "b 168", "r n s", "r ncmsc sp3ms"]


def test_osis_with_strongs_numbers_titles_and_speakers(opened):
    source = osis(
        '<div type="introduction"><p>Editor</p></div><chapter osisID="Ps.3">'
        '<title canonical="true">A song</title><title>Trust</title><verse osisID="Ps.3.1 Ps.3.2">'
        '<w lemma="strong:H1 strong:H2 lemma.TR:x">He said</w> <q who="Ann" sID="q"/>'
        '<transChange>come</transChange><q eID="q"/> twice</verse></chapter>'
    )
    assert cited(opened(source)) == {"Ps 3:0": "a song", "Ps 3:1": "he said come twice"}
    assert words(opened(source, layer="lemma")) == "h1 h2"
    assert words(opened(source, speaker="ann")) == "come"


def test_usfm_keeps_scripture_alone(opened):
    source = r"""\id PSA
\imt Introduction \ip About this \bk book\bk*.
\c 3 \ca 4\ca* \cl Psalm Three
\ms Book One \d Psalms 1-41
\s Trust \d A song.
\q1 \v 1-2 \va 3\va* The \nd Lord\nd*'s \zaln-s |x-strong="H1"\*\w boat|lemma="boat"\w*\zaln-e\*
\q2 came \fig A boat|src="a.png"\fig*home.\f + \ft A \+w note|x\+w* never closed
\v 3 \wj \+add So\+add*~be it\wj* \rq Job 1:1\rq* \qs Selah\qs*
\esb \s Aside \p Box \esbe
"""
    assert cited(opened(source)) == {
        "Ps 3:0": "a song",
        "Ps 3:1": "the lord boat came home",
        "Ps 3:3": "so be it selah",
    }
    assert words(opened(source, speaker="Jesus")) == "so be it"


PLAY = tei(
    """<div type="prologue"><head>Prologue</head><l>Hear us now</l></div>
    <div type="act"><div type="scene" n="[1]"><stage>Enter <stage>both</stage></stage>
    <sp who="#Ann_Mil"><speaker>WIDOW.</speaker><l>Who is there<stage>rising</stage>tonight</l></sp>
    </div></div><div type="act" n="II"><div type="scene">
    <sp who="#Tom_Mil"><speaker>Tom</speaker><p>A friend of the house</p></sp>
    <sp who="#Ann_Mil #Tom_Mil"><speaker>Both</speaker><p>Good night</p></sp>
    <trailer>Finis</trailer></div></div>""",
    '<person xml:id="Ann_Mil"><persName>Old Änn</persName></person><person xml:id="Tom_Mil"/>',
)


def test_a_play_gives_its_speeches_by_act_and_scene(opened):
    assert cited(opened(PLAY)) == {
        "prologue": "hear us now",
        "1.1": "who is there tonight",
        "II.1": "a friend of the house good night",
    }
    assert opened(PLAY).left_out == {
        "heading": 1,
        "stage direction": 3,
        "speaker's name": 3,
        "unspoken text": 1,
    }


@pytest.mark.parametrize("name", ["ann", "#Ann_Mil", "OLD ANN"])
def test_a_speaker_goes_by_id_or_name(opened, name):
    assert words(opened(PLAY, speaker=name)) == "who is there tonight good night"


def test_an_absent_speaker_is_refused_with_those_present(opened):
    with pytest.raises(InputError, match=r"no speaker 'Bob'.*Tom, Old Änn"):
        opened(PLAY, speaker="Bob")
    with pytest.raises(InputError, match="marks no speakers"):
        opened("Plain words.", speaker="Bob")


@pytest.mark.parametrize(
    ("xpath", "expected"),
    [
        ("//stage", "enter both rising"),
        ("tei:p/text()", "a friend of the house good night"),
        ("//div[@n='II']", "a friend of the house good night"),
        ("//teiHeader/p", "header"),
        ("//sp[speaker='Tom'] | //trailer", "a friend of the house finis"),
    ],
)
def test_select(opened, xpath, expected):
    assert words(opened(PLAY, select=xpath)) == expected


@pytest.mark.parametrize(
    ("source", "xpath", "cause"),
    [
        (PLAY, "//[", "no valid XPath"),
        (PLAY, "//sp/@who", "not elements"),
        (PLAY, "count(//sp)", "not elements"),
        (PLAY, "//absent", "finds no words"),
        ("Plain words.", "//p", "is read as plain"),
        ("<?xml version='1.0'?><rows><row>a</row></rows>", None, "such as //row"),
        ("<?xml version='1.0'?><a><p><v/>ab<n>note</n>cd<v/>ef</p></a>", None, "such as //p"),
        (
            "<?xml version='1.0'?><a><b>me</b><token form='arma'/></a>",
            None,
            "Convert it to CoNLL-U",
        ),
    ],
)
def test_a_selection_that_cannot_be_made_is_refused(opened, source, xpath, cause):
    with pytest.raises(InputError, match=cause):
        opened(source, select=xpath)


def test_any_xml_is_read_by_selection(opened):
    source = "<rows><row id='1'><t>one</t><t>t<b>w</b>o</t></row><skip>no</skip></rows>"
    assert words(opened(source, select="//row")) == "one two"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('<p>w<gap extent="2 letters"><desc>••</desc></gap>h a<gap unit="word"/>b</p>', "wh a b"),
        ('<p>so<g ref="char:EOLunhyphen"/>\n me<ref target="#n">1</ref></p>', "some"),
        ("<p><expan><abbr>Aug</abbr><ex>ustus</ex></expan></p>", "augustus"),
        ("<p>a <subst><del>b</del> <add>c</add></subst>d</p>", "a cd"),
        ("<p><app><note>n</note><rdg>one</rdg><rdg>two</rdg></app></p>", "one"),
        ('<p>one<app from="#a"><lem>one</lem></app><!-- no --> two</p>', "one two"),
        ('<div type="edition"><ab>one</ab></div><div type="translation"><p>no</p></div>', "one"),
        ("<p><cit><quote>one</quote><bibl>Il. 1.1</bibl></cit></p>", "one"),
        (
            "<p><w>do</w><w>n't</w><pc>,</pc><w join='right'>o</w>\n<w>k</w></p>",
            "do not ok",
        ),
    ],
)
def test_tei_gives_one_reading(opened, body, expected):
    assert words(opened(tei(body))) == expected


def test_tei_verse_and_prose_are_cited_as_editors_number_them(opened):
    verse = '<div type="textpart" n="2"><l n="1">a</l><l>b</l><l n="5">c</l></div>'
    assert cited(opened(tei(f'<div type="edition" n="urn:cts:x">{verse}</div>'))) == {
        "2.1": "a",
        "2.2": "b",
        "2.5": "c",
    }
    prose = '<div n="1"><p><milestone unit="section" n="4"/>a <milestone unit="section" n="5"/>b'
    assert cited(opened(tei(f"{prose}</p></div>"))) == {"1.4": "a", "1.5": "b"}
    assert list(cited(opened(tei("<p>a</p><p>b</p>")))) == ["paragraph 1", "paragraph 2"]


def test_a_dialogue_loses_its_labels_and_is_cited_by_page_and_letter(opened):
    source = tei(
        '<div type="textpart" subtype="section" n="43"><milestone unit="page" n="43"/>'
        '<milestone unit="section" n="43e"/><p><said who="#Anna"><label>AN.</label> Why so early?'
        '</said></p><p><said who="#Ben"><label>BE.</label> It is <milestone unit="page" n="44"/>'
        '<milestone unit="section" n="44a"/>nearly day.</said></p></div>'
    )
    assert cited(opened(source)) == {"43e": "why so early it is", "44a": "nearly day"}
    for name in ("Ben", "be"):
        assert words(opened(source, speaker=[name])) == "it is nearly day"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("at <name><reg>Bodrum [27,37]</reg> <placeName>Home</placeName></name>", "at home"),
        ("at <name><reg>Home</reg></name>", "at home"),
        ("the <abbr>Kal.<expan>Kalends</expan></abbr> came", "the kal came"),
        ("the <abbr><expan>Kal<ex>ends</ex></expan></abbr> came", "the kalends came"),
        ("a <sic>hose</sic> <corr>horse</corr> ran", "a horse ran"),
        ("a <sic>hose</sic> and a <corr>horse</corr>", "a hose and a horse"),
        ("say <quote>go</quote>. <bibl>Hom. Il. 9.3</bibl> and stay", "say go and stay"),
        ("say <quote>go</quote> as in <bibl>Homer</bibl>", "say go as in homer"),
        ("<label>[12]</label> It rained", "it rained"),
    ],
)
def test_tei_leaves_out_what_an_editor_sets_beside_the_text(opened, body, expected):
    assert words(opened(tei(f"<p>{body}</p>"))) == expected


@pytest.mark.parametrize(
    ("tag", "first"),
    [
        ("// BhG_2.{} //", "BhG 2:1"),
        ("||\xa02.{}\xa0||", "2:1"),
        ("//MBh_6,2.{}//", "MBh 6 2:1"),
        ("॥ {} ॥", "1"),
    ],
)
def test_a_number_that_closes_its_verse_cites_the_words_before_it(opened, tag, first):
    verses = ["eka", "dvi", "tri", "catur", "panca"]
    numbers = "१२३४५" if "॥" in tag else "12345"
    source = "".join(
        f"{v} ca /\niti {tag.format(n)}\n" for v, n in zip(verses, numbers, strict=True)
    )
    found = cited(opened(source, language="sa"))
    assert list(found.values()) == [f"{verse} ca iti" for verse in verses]
    assert next(iter(found)) == first


def test_a_numbered_text_loses_its_block_of_comments(opened):
    verses = "".join(f"1|{n}|rain fell\n" for n in range(1, 40))
    source = f"{verses}\n# Do not remove\n#\n# this notice\n"
    assert set(cited(opened(source)).values()) == {"rain fell"}


def test_xml_has_a_limit_on_nesting(opened):
    assert words(opened(tei("<hi>" * 200 + "deep" + "</hi>" * 200))) == "deep"
    with pytest.raises(InputError, match="limit of 256"):
        opened(tei("<hi>" * 300 + "deep" + "</hi>" * 300))


@pytest.mark.parametrize(
    "source",
    [
        "The_DT boats_NNS did_VBD n't_RB leave_VB ._.",
        "The/dt boats/nns did/vbd n't/rb leave/vb ./.",
        "[ The/DT boats/NNS ]\ndid/VBD n't/RB leave/VB ./.",
        "The_DT_the boats_NNS_boat did_VBD_do n't_RB_not leave_VB_leave ._._.",
        "The|the|DT boats|boat|NNS did|do|VBD n't|not|RB leave|leave|VB .|.|.",
        "( (S (NP (DT The) (NNS boats))\n (VP (VBD did) (RB n't) (-NONE- *T*) (VB leave)) (. .)))",
        "<doc id='a'>\n<s>\nThe\tthe\tDT\nboats\tboat\tNNS\ndid\tdo\tVBD\n<g/>\nn't\tnot\tRB\n"
        "leave\tleave\tVB\n</s>\n</doc>\n",
        "n\tword\tpos\n1\tThe\tDT\n2\tboats\tNNS\n3\tdid\tVBD\n4\tn't\tRB\n5\tleave\tVB\n6\t.\t.\n",
        "lemma;pos;word\nthe;DT;The\nboat;NNS;boats\ndo;VBD;did\nnot;RB;not\nleave;VB;leave\n",
        "The DT B-NP\nboats NNS I-NP\ndid VBD B-VP\nn't RB O\nleave VB I-VP\n. . O\n",
        "The\tDT\tthe\nboats\tNNS\t<unknown>\ndid\tVBD\tdo\nn't\tRB\tn't\nleave\tVB\tleave",
    ],
)
def test_a_taggers_output(opened, source):
    assert words(opened(source)) == "the boats did not leave"
    assert words(opened(source, layer="pos")) == "dt nns vbd rb vb"


def test_sefaria_loses_notes_and_what_is_only_read_aloud(opened):
    verse = 'אב<sup class="footnote-marker">*</sup><i class="footnote">a <i>b</i> c</i> גד [הו] {פ}'
    book = {"text": [[], ["", verse]], "title": "I Samuel", "versionTitle": "x"}
    assert cited(opened(json.dumps(book), language="he")) == {"1Sam 2:2": "אב גד"}
    talmud = {"title": "Yoma", "sectionNames": ["Daf", "Line"], "text": [[], [], ["a"], ["b"]]}
    assert list(cited(opened(json.dumps(talmud)))) == ["Yoma 2a:1", "Yoma 2b:1"]
    parts = {"title": "Guide", "heTitle": "x", "text": {"Preface": ["a"], "": [["b"]]}}
    assert list(cited(opened(json.dumps(parts)))) == ["Guide, Preface 1", "Guide 1:1"]
    for depth, cause in ((300, "limit of 256"), (100_000, "not valid JSON")):
        with pytest.raises(InputError, match=cause):
            opened('{"heTitle": "", "text": ' + "[" * depth + '"a"' + "]" * depth + "}")


def test_openiti_loses_headings_and_the_editors_parts(opened):
    source = (
        "######OpenITI#\n#META#Header#End#\n### |EDITOR|\n# مقدمة\n### | باب\n~~اول\n"
        "# 12 - قال (1) @QB@ كتب @QE@ PageV02P007 ثم %~% ms12 ذهب\n### $ @P02 زيد\n"
    )
    assert cited(opened(source, language="ar")) == {"2.7": "قال كتب", "2.8": "ثم ذهب زيد"}


def test_openiti_loses_the_editors_numbers_but_not_the_authors(opened):
    source = (
        "######OpenITI#\n#META#Header#End#\n# البحر : طويل 1\n# % قال زيد % ثم ذهب % 12\n"
        "# 3) كتب1 [67/ألف] سنة 310 (73 ظ)\n# ~~رجع في البحر : قال\n"
        "~~% PageV01P002 البحر : كامل تام 1\n"
    )
    assert cited(opened(source, language="ar")) == {
        "1.2": "قال زيد ثم ذهب كتب سنة 310 رجع في البحر قال"
    }


def test_kanripo_loses_section_numbers_and_readings(opened):
    source = "# -*- mode: mandoku-view -*-\n<pb:KR1_T_014-1a>¶\n14.1山高。¶\n水@shuǐ\n長@cháng¶"
    assert cited(opened(source, language="zh")) == {"14.1a": "山 高 水 長"}


def test_tesserae_keeps_a_word_with_a_diaeresis_whole(opened):
    source = "<pl. a.  1>\t poe+ta cantat\n<pl. a.  2-3>\t in ae+re\n"
    assert opened(source, language="la").words() == ["poeta", "cantat", "in", "aere"]


def test_kanripo_loses_its_commentary(opened):
    source = "#-*- mode: mandoku-view; -*-\n** 1 題\n<pb:KR1_T_002-3b>¶\n山(注/文)高&KR0001;¶\n水¶"
    assert cited(opened(source, language="zh")) == {"2.3b": "山 高 水"}


def test_aozora_in_its_own_encoding(opened):
    rule = "-" * 40
    source = (
        f"題\r\n作者\r\n\r\n{rule}\r\n【テキスト中に現れる記号について】\r\n（例）山《やま》\r\n{rule}\r\n"
        "海《うみ》と※［＃「てへん＋劣」、第3水準1-84-77］る\r\n\r\n底本：「全集」\r\n"
    )
    assert cited(opened(source.encode("cp932"), language="ja")) == {"line 8": "海 と 挘 る"}


def test_a_table_with_speakers_and_lemmas(opened):
    source = "Act;Scene;Speaker;Text;Lemma\n1;2;Ann;<i>Boats</i> left.;boat leave\n1;3;Tom;No.;no\n"
    assert cited(opened(source, speaker="ann", layer="lemma")) == {"1.2": "boat leave"}
    assert words(opened(source)) == "boats left no"
    assert list(cited(opened("text\none\ntwo\n", "a.csv"))) == ["row 2", "row 3"]
    with pytest.raises(InputError, match="no column named text"):
        opened("word,count\nthe,12\n", "a.csv")


@pytest.mark.parametrize(
    ("source", "second"),
    [
        ("Gen 1:1\t{}\nGen 1:2\t{}\nGen 1:3\t{}\nGen 2:1\t{}\n", "Gen 1:2"),
        ("1 Kings 3:7 {}\n1 Kings 3:8 {}\n1 Kings 3:9 {}\n1 Kings 4:1 {}\n", "1Kgs 3:8"),
        ("1:1 {} 1:2 {}\n\n1:3\n{} 1:4 {}", "1:2"),
        ("01:001:001 {}\n01:001:002 {}\n01:001:003 {}\n01:002:001 {}", "1:1:2"),
        ("1|1|{}\n1|2|{}\n1|3|{}\n2|1|{}", "1:2"),
        ("1.1 {}\n1.2 {}\n2.1 {}\n2.2 {}", "1:2"),
        ("[1] {} [2] {} [3] {} [4] {}", "2"),
        ("§ 1. {}\n\n§ 2. {}\n\n§ 3. {}\n\n§ 4. {}", "2"),
        ("1. {}\n2. {}\n3. {}\n4. {}", "2"),
        ("Chapter 7\n1 {}\n2 {}\nChapter 8\n1 {}\n2 {}", "7:2"),
        ("1 {} 2 {} 3 {} 4 {}", "2"),
        ("17\n{}\n\n18\n{}\n\n19\n{}\n\n20\n{}", "18"),
        ("١ {}\n٢ {}\n٣ {}\n٤ {}", "2"),
    ],
)
def test_verse_and_section_numbers(opened, source, second):
    document = opened(source.format("Rain fell.", "The 40 men fled.", "Day came.", "Boats left."))
    assert words(document) == "rain fell the 40 men fled day came boats left"
    assert cited(document)[second] == "the 40 men fled"


@pytest.mark.parametrize("save", [files.word, files.html, lambda verses: "<br>\n".join(verses)])
def test_verse_numbers_in_other_formats(opened, save):
    verses = ["1:1 Rain fell.", "1:2 Men fled.", "2:1 Day came."]
    assert cited(opened(save(verses))) == {"1:1": "rain fell", "1:2": "men fled", "2:1": "day came"}


def test_a_poems_line_numbers(opened):
    lines = [f"a line{f'      {n}' if n % 5 == 0 else ''}" for n in range(1, 17)]
    assert opened("\n".join(lines)).words() == ["a", "line"] * 16


@pytest.mark.parametrize(
    "source",
    [
        "1801 was wet.\n1802 was dry.\n1803 was cold.\n1804 was mild.\n",
        "".join(f"[00:{n // 60:02}:{n % 60:02}] We left.\n" for n in range(56, 66)),
        "10:15 We left.\n10:40 It rained.\n11:05 We sat.\n12:30 We ate.\n",
        "We bought:\n1. eggs\n2. salt\n3. milk\n" + "Then we went home and sat by the fire. " * 30,
        "1. The Mill\n\n" + "Rain fell. " * 400 + "\n\n2. The Sea\n\n" + "Day came. " * 400,
        "If a < b and b > c, then and/or he/she is _quite_ right [1].",
        "id, text, and title were all that he wrote down.\nThen he left.",
        "\\v is how the sign is written.",
        "so it\nis to\nbe as\nwe go\nby it\n",
        "A MAN\nTO SEA\nNO MORE\nTHE END\n",
        "and/or he/she his/her to/from in/out",
        "Ann\tWho is there?\nTom\tA friend.\nAnn\tCome in.\nTom\tThanks.\n",
        "他读了《红楼梦》和《论语》。",
        "(He left) (she came) (they sat) and that was all.",
    ],
)
def test_prose_that_only_looks_like_markup_stays(opened, source):
    document = opened(source)
    assert (document.format, document.text) == ("plain", source.strip())


def test_format_overrides_detection(opened):
    assert words(opened("1:1 a\n1:2 b\n1:3 c", format="TXT")) == "1 1 a 1 2 b 1 3 c"
    assert words(opened("a_X b_Y", format="tagged")) == "a b"
    with pytest.raises(InputError, match=r"Choose among .*conllu"):
        opened("words", format="connl")


@pytest.mark.parametrize(
    ("source", "language", "expected"),
    [
        ("[T]he bo[at sa]nk, timen[t] po<p>ulus", "en", "the boat sank timent populus"),
        ("word[1] word[A] so[sic] end.[Exit]Next", "en", "word 1 word a so sic end exit next"),
        ("Imp(erator) Cae\u0323s\u0323[ar] (et)", "la", "imperator caesar et"),
        ("κα[ὶ τ\u0323]ὸν", "grc", "καί τόν"),
        ("ויא[מר] א[ל]", "he", "ויאמר אל"),
        ("He 's gon na sit -LRB- Tom 's boat -RRB- .", "en", "he is gonna sit tom boat"),
        ("They don't. He said 's all right.", "en", "they do not he said s all right"),
    ],
)
def test_words_that_editors_and_tokenisers_split(opened, source, language, expected):
    assert words(opened(source, language=language, format="plain")) == expected
