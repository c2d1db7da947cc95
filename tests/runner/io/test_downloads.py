"""Editions as their libraries issue them: each kind of reference, front matter and markup."""

import json
import random

import pytest

from runner.io.documents import read
from tasks.errors import InputError
from tests.runner.io import files

VERSES = ["rāmo vanaṃ gacchati", "sītā tam anugacchati", "nadī vahati śītalā", "megho varṣati"]
LATIN = [
    "agricola mane in agrum venit",
    "boves sub arbore iacebant",
    "filius aquam portavit",
    "mater panem posuit",
    "canis ante portam dormivit",
    "luna super montem surrexit",
]


def said(document):
    return " ".join(document.words())


def as_xml(lines):
    escaped = (line.replace("<", "&lt;") for line in lines)
    return files.tei("".join(f"<lg><l>{line}</l></lg>" for line in escaped))


def as_page(lines):
    return files.html(["<br>".join(line.replace("<", "&lt;") for line in lines)])


@pytest.mark.parametrize("wrap", ["\n".join, as_xml, as_page])
@pytest.mark.parametrize(
    "line",
    [
        "{} // SatvT_1.{}",
        "{} // ViP_1,1.{} //",
        "{} // rkv_1.{} //",
        "{} || āpśus_1.{} ||",
        "{} // ŚivP_7.1,2.{} //",
        "{} // rkv 1.{} //",
        "{} BrP_1.{}a",
        "{} /AP_1.00{}ab/",
        "{} // {}",
        "{} ||{}||",
        "{} || BhG_2.{}* ||",
        "AsvSS_1.1/{1}: {0} /",
        "(kauśs_1,1.{1}) {0}",
        "RV_1,001.0{1}a {0}",
        "<1.1.{1}> {0} ||",
        "13.1.1.[{1}] {0}",
        "1,{1}: {0}",
        "01,001.00{1}a\t{0}",
    ],
)
def test_sanskrit_references_are_no_words(opened, line, wrap):
    lines = [line.format(verse, number) for number, verse in enumerate(VERSES, 1)]
    assert said(opened(wrap(lines), language="sa")) == " ".join(VERSES)


@pytest.mark.parametrize("wrap", ["\n".join, as_page])
@pytest.mark.parametrize(
    "header",
    [
        "Title|# Header|A plain text transformation of a GRETIL file|## Licence:|Free|# Text",
        "Title|THIS GRETIL TEXT FILE IS FOR REFERENCE|see:|http://gretil.sub.uni-goettingen.de/gretil.htm",
    ],
)
def test_gretils_header_is_left_out(opened, header, wrap):
    lines = [f"{verse} // rkv_1.{number} //" for number, verse in enumerate(VERSES, 1)]
    assert said(opened(wrap([*header.split("|"), *lines]), language="sa")) == " ".join(VERSES)


def test_a_programmers_names_are_no_sigla(opened):
    text = "Open http://a.org/page_1 and http://a.org/page_2, then run step_1, step_2 and step_3."
    assert opened(text).words().count("step") == 3
    assert opened(text).words().count("page") == 2


@pytest.mark.parametrize("chapter", ["[{}]", "{}.", "{}", "({})", "{}\n", "[{roman}]", "{roman}."])
@pytest.mark.parametrize("section", ["{}", "{}.", "({})", "[{}]"])
def test_nested_section_numbers_are_no_words(opened, chapter, section):
    rng, pieces, expected = random.Random(0), [], []
    for number, roman in enumerate(["I", "II", "III", "IV"], 1):
        pieces.append("\n\n" + chapter.format(number, roman=roman))
        for count in range(1, rng.randint(4, 7)):
            expected.append(rng.choice(LATIN))
            pieces += [section.format(count), f"{expected[-1].capitalize()}."]
    assert said(opened(" ".join(pieces), language="la")) == " ".join(expected)


@pytest.mark.parametrize(
    "footer",
    [
        "\t Apicius \n\t The Miscellany \n\t The Latin Library \n\t The Classics Page",
        "Cicero The Latin Library The Classics Page\n",
        "\t\t\tVergil\t\tThe Latin Library\t\tThe Classics Page\t",
        "Christian Latin\n\nThe Latin Library\n\nThe Classics Homepage",
    ],
)
@pytest.mark.parametrize("stop", [".", ""])
def test_the_latin_librarys_footer_is_left_out(opened, footer, stop):
    lines = [line.capitalize() + stop for line in LATIN]
    assert said(opened("\n".join(lines) + f"\n \n\n{footer}")) == " ".join(LATIN)
    assert said(opened(files.html([*lines, footer]))) == " ".join(LATIN)


def test_a_novels_chapter_numerals_stay_where_its_pages_are_numbered(opened):
    pages = [f"{{{number}}} She went home." for number in range(1, 9)]
    text = "\n".join([pages[0], "I", *pages[1:4], "II", *pages[4:6], "III", *pages[6:]])
    assert [word for word in opened(text).words() if word.startswith("i")] == ["i", "ii", "iii"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("<p>he <restore><del>never</del></restore> came</p>", "he never came"),
        ("<p>he <del>very <restore>nearly</restore></del> came</p>", "he nearly came"),
        ('<p>he <del xml:id="d">never</del><undo target="#d"/> came</p>', "he never came"),
        (
            '<p>one <delSpan spanTo="#e"/>two</p><p>three <anchor xml:id="e"/>four</p>',
            "one four",
        ),
        ("<p>so<formula>x^2</formula>then <binaryObject>QUJD</binaryObject></p>", "so then"),
        ("<p>stopped<note>a note</note>and went</p>", "stopped and went"),
        ("<p>a won<note>sic</note>der is a wonder</p>", "a wonder is a wonder"),
        (
            "<p><address><street>Mill Lane</street><settlement>York</settlement></address></p>",
            "mill lane york",
        ),
        (
            "<p><persName><roleName>Dr</roleName><surname>Berg</surname></persName>s</p>",
            "dr bergs",
        ),
    ],
)
def test_tei_gives_its_final_text(opened, body, expected):
    assert said(opened(files.tei(body))) == expected


def test_a_transcription_that_stands_alone_is_read(opened):
    document = "<TEI><sourceDoc><line>the gate</line><line>was open</line></sourceDoc></TEI>"
    assert said(opened(document)) == "the gate was open"


def test_an_osis_introduction_between_milestones_is_left_out(opened):
    body = (
        '<div type="introduction" sID="i"/><p>About this book</p><div eID="i"/>'
        '<verse sID="v" osisID="Gen.1.1"/>Rain fell<verse eID="v"/>'
    )
    assert said(opened(f"<osis><osisText>{body}</osisText></osis>")) == "rain fell"


@pytest.mark.parametrize(
    "verse",
    [
        r'\wj \+w Go|strong="G1"\+w* \+w home|strong="G2"\+w*\wj*',
        r'\w \+nd Go\+nd*|strong="G1"\w* \add \+w home|G2\+w*\add*',
        r'\zaln-s |x-strong="G1" x-content="a"\*\w Go|x-occurrence="1"\w*\zaln-e\* home',
    ],
)
def test_attributes_of_nested_usfm_words_are_no_words(opened, verse):
    assert said(opened(rf"\id MAT \c 1 \p \v 1 {verse}")) == "go home"


def test_sefarias_merged_export_is_cited_by_verse(opened):
    header = "Ruth\nרות\nmerged\nhttps://www.sefaria.org/Ruth\nThis file contains merged sections"
    text = f"{header}:\n-One\n-http://a.org\n\n\n\nRuth\n\nChapter 1\n\nRain <b>fell</b>.\nIt rose."
    document = opened(text)
    assert (said(document), document.cite(0, 1)) == ("rain fell it rose", "Ruth 1:1–2")


@pytest.mark.parametrize("source", ["", "Printed edition, Vilna 1880"])
def test_sefarias_export_may_name_no_address(opened, source):
    text = f"Ruth\nרות\nOld version\n{source}\n\n\n\nRuth\n\nChapter 1\n\nRain fell.\nIt rose."
    assert said(opened(text)) == said(opened(text.replace("\n", " \r\n"))) == "rain fell it rose"


PROIEL = """<proiel schema-version="2.1"><annotation><value tag="adv"/></annotation>
<source id="a" language="lat"><title>Title</title><div><title>One</title>
<sentence id="1">
<token form="Arma" citation-part="MATT 1.1" lemma="arma" part-of-speech="Nb" morphology="-p---na--i"
 presentation-after=" "/>
<token form="virum" citation-part="MATT 1.1" lemma="vir" part-of-speech="Nb"
 morphology="-s---ma--i"/>
<token form="que" citation-part="MATT 1.1" lemma="que" part-of-speech="C-" morphology="---------n"
 presentation-after=" "/>
<token form="cano" citation-part="MATT 1.2" lemma="cano#1" part-of-speech="V-"
 morphology="1spia----i" presentation-after="."/>
<token empty-token-sort="V" relation="pred"/></sentence></div></source></proiel>"""


@pytest.mark.parametrize(
    ("layer", "expected"),
    [
        ("word", "arma virumque cano"),
        ("lemma", "arma vir que cano"),
        ("pos", "nb nb c v"),
        ("morph", "-p---na--i -s---ma--i ---------n 1spia----i"),
    ],
)
def test_proiel_has_every_layer(opened, layer, expected):
    document = opened(PROIEL, language="la", layer=layer)
    assert (said(document), document.cite(0, 1)) == (expected, "Matt 1:1–2")


def test_a_treebank_that_splits_words_unmarked_says_so(opened):
    words = '<word form="arma" lemma="arma1"/><word form="que" lemma="que1"/>'
    treebank = f"<treebank><sentence id='1'>{words}</sentence></treebank>"
    assert "que" in opened(treebank, language="la").warnings[0]
    assert not opened(treebank, language="la", layer="lemma").warnings
    joined = opened(treebank.replace('form="que"', 'form="-que"'), language="la")
    assert (said(joined), joined.warnings) == ("armaque", ())


@pytest.mark.parametrize(
    "wrap",
    [
        str,
        str.upper,
        "<hom. il. 1.1>\t{}".format,
        lambda text: files.tei(f"<l>{text}</l>"),
    ],
)
def test_beta_code_is_read_as_greek(opened, wrap):
    text = wrap(r"mh=nin a)/eide qea\ *phlhi+a/dew *)axilh=os, s' e)n tw=| bi/w|")
    assert said(opened(text, language="grc")) == "μῆνιν ἄειδε θεά πηληϊάδεω ἀχιλῆος σ ἐν τῷ βίῳ"


def test_beta_code_in_a_latin_edition_is_read_where_it_is_marked(opened):
    body = '<p>dixit <foreign lang="greek">o( lo/gos</foreign> et abiit</p>'
    assert said(opened(files.tei(body), language="la")) == "dixit ὁ λόγος et abiit"


@pytest.mark.parametrize(
    ("text", "language", "expected"),
    [
        ("̓Αχιλλεὺς ̔́Ηρη ῾Ελλάς ᾿Αθῆναι", "grc", "ἀχιλλεύς ἥρη ἑλλάς ἀθῆναι"),
        ("οὔ ς' ἔτι", "grc", "οὔ σ ἔτι"),
        ("רש”י רמב״ם צה''ל", "he", "רשי רמבם צהל"),
    ],
)
def test_marks_that_stand_in_for_others(opened, text, language, expected):
    assert said(opened(text, language=language)) == expected


RECORDS = [{"id": 1, "title": "No", "text": "Rain fell."}, {"id": 2, "text": "It <b>rose</b>."}]


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(RECORDS, indent=2),
        json.dumps({"meta": {"licence": "free"}, "data": RECORDS}),
        "\r\n".join(map(json.dumps, RECORDS)) + "\r\n\r\n",
        json.dumps(RECORDS).encode("utf-16"),
        json.dumps({"Text": ["Rain fell.", "It rose."]}),
        json.dumps({"mn1:1.1": "Rain fell. ", "mn1:1.2": "It rose."}),
        json.dumps({"mn1:1.10": "It rose.", "mn1:1.2": "Rain fell."}),
        json.dumps({"Gen 9:1": "Rain fell.", "Exod 1:1": "It rose."}),
        json.dumps({"1": {"1": "Rain fell.", "2": "It rose."}}),
        json.dumps([*RECORDS, {"id": 3, "text": None}]),
    ],
)
def test_json_gives_its_texts(opened, content):
    assert said(opened(content)) == "rain fell it rose"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.json", '[{"text": "No", "Old Spelling": "Rain fell"}]'),
        ("a.jsonl", '{"text": "No", "post": {"old_spelling": "Rain fell"}}\n'),
        ("a.csv", "text,Old spelling\nNo,Rain fell\n"),
        ("a.tsv", "old_spelling\ttext\nRain fell\tNo\n"),
    ],
)
def test_field_names_a_key_or_a_column(opened, name, content):
    assert said(opened(content, name, field="old spelling")) == "rain fell"
    with pytest.raises(InputError, match=r"(?i)absent.*old.spelling"):
        opened(content, name, field="absent")


def test_json_without_a_usual_field_lists_its_fields(opened):
    with pytest.raises(InputError, match=r"with `field`.*verso, autor"):
        opened('[{"autor": "Ana", "verso": "Llueve sobre el río"}]')


def test_broken_json_is_refused_with_its_line(opened):
    with pytest.raises(InputError, match="line 2"):
        opened('{"text": "Rain"}\n{"text": "fell\n', "a.jsonl")


def alto(lines):
    strings = ("".join(f'<String CONTENT="{word}"/>' for word in line.split()) for line in lines)
    body = "".join(f"<TextLine>{line}</TextLine>" for line in strings)
    return f"<alto><Layout><Page><PrintSpace>{body}</PrintSpace></Page></Layout></alto>"


def test_a_file_for_each_page_is_one_book(tmp_path):
    bodies = ["first came an ex-", "ample and then", "a third page", "and its end"]
    for number, body in enumerate(bodies, 9):
        (tmp_path / f"p{number}.xml").write_text(alto(["THE FERRY", body, str(number)]))
    (tmp_path / "mets.xml").write_text("<mets><fileSec/></mets>")
    assert said(read(tmp_path)) == "first came an example and then a third page and its end"


def run(text):
    return f'<w:r><w:t xml:space="preserve">{text}</w:t></w:r>'


def field(code, shown):
    begin, separate, end = (
        f'<w:r><w:fldChar w:fldCharType="{step}"/></w:r>' for step in ("begin", "separate", "end")
    )
    return f"<w:p>{begin}<w:r><w:instrText>{code}</w:instrText></w:r>{separate}{shown}{end}</w:p>"


@pytest.mark.parametrize(
    "listing",
    [
        field(r' TOC \o "1-3" ', f"{run('One 1')}</w:p><w:p>{run('Two 5')}"),
        field(r'INDEX \c "2"', run("rain, 4")),
        f'<w:p><w:pPr><w:pStyle w:val="TOC1"/></w:pPr>{run("One 1")}</w:p>',
    ],
)
def test_words_contents_and_index_are_left_out(opened, listing):
    assert said(opened(files.bare_word(f"{listing}<w:p>{run('Rain fell')}</w:p>"))) == "rain fell"


@pytest.mark.parametrize(
    ("part", "content"),
    [
        ("a.html", files.html(["it rose"])),
        ("a.rtf", r"{\rtf1 it rose}"),
        ("a.txt", "it rose"),
        ("a.mht", f"MIME-Version: 1.0\nContent-Type: text/html\n\n{files.html(['it rose'])}"),
        ("a.docx", files.bare_word(f"<w:p>{run('it rose')}</w:p>")),
    ],
)
def test_a_file_inside_a_docx_is_read_in_its_place(opened, part, content):
    body = f'<w:p>{run("Rain")}</w:p><w:altChunk r:id="c"/><w:p>{run("again")}</w:p>'
    link = '<Relationships><Relationship Id="c" Type="a/{}" Target="{}"/></Relationships>'.format
    members = {
        "_rels/.rels": link("officeDocument", "word/main.xml"),
        "word/_rels/main.xml.rels": link("aFChunk", part),
        "word/main.xml": f'<w:document xmlns:w="w" xmlns:r="r">{body}</w:document>',
        f"word/{part}": content,
    }
    assert said(opened(files.zipped(members))) == "rain it rose again"


@pytest.mark.parametrize(
    "unread",
    [
        "<text:alphabetical-index><text:p>rain 4</text:p></text:alphabetical-index>",
        "<text:table-of-content><text:p>One 1</text:p></text:table-of-content>",
        '<text:p><text:hidden-paragraph text:is-hidden="true"/>secret</text:p>',
        '<text:p text:style-name="H">secret</text:p>',
        '<text:section text:display="none"><text:p>secret</text:p></text:section>',
    ],
)
def test_what_an_odt_lists_or_hides_is_left_out(opened, unread):
    style = '<style:style style:name="H"><style:text-properties text:display="none"/></style:style>'
    assert said(opened(files.odt(f"{unread}<text:p>Rain fell</text:p>", style))) == "rain fell"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r"{\mvf rain }it {\mvt rain }fell", "it rain fell"),
        (r"{\f0 caf\'e9} {\f1 \'e4\'ee\'ec} {\f2 \'ea\'e1\'e9}", "café дом και"),
    ],
)
def test_rtf_moves_text_and_heeds_each_font(opened, body, expected):
    fonts = r"{\fonttbl{\f0\fcharset0 A;}{\f1\fcharset204 B;}{\f2\fcharset161 C;}}"
    assert said(opened(rf"{{\rtf1\ansi\ansicpg1251{fonts}{body}}}")) == expected


@pytest.mark.parametrize("name", ['name="notes"', 'name="Примечания"', ""])
def test_fb2_notes_are_left_out_whatever_their_body_is_called(opened, name):
    text = '<body><p>Rain<a l:href="#n">[1]</a> fell</p></body>'
    notes = f'<body {name}><section id="n"><p>A note</p></section></body>'
    assert said(opened(f'<FictionBook xmlns:l="l">{text}{notes}</FictionBook>')) == "rain fell"


def test_an_epub_play_gives_its_speeches(opened):
    speech = (
        '<b epub:type="z3998:persona">Ann</b><i epub:type="z3998:stage-direction">Aside</i>'
        'Call <b epub:type="z3998:persona">Tom</b> in'
    )
    assert said(opened(files.epub([speech]))) == "call tom in"


def test_spans_that_a_style_sheet_makes_lines_are_apart(opened):
    verse = (
        '<link href="a.css"/><span class="l">it fell</span><span class="l">and <i>r</i>ose</span>'
    )
    book = files.epub([verse], {"book/a.css": "/* verse */ p > span.l { display: block }"})
    assert said(opened(book)) == "it fell and rose"
