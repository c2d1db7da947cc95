"""What is known of each language: enough to recognise it, and to tell its code pages apart."""

from typing import NamedTuple


class LanguageProfile(NamedTuple):
    name: str
    common_words: str
    letters: str = ""  # those beyond ASCII
    code_pages: tuple[str, ...] = ()
    scripts: str = "LATIN"  # the first word of its characters' Unicode names


WESTERN = ("cp1252", "iso8859-15")
CENTRAL = ("cp1250", "iso8859-2")
CYRILLIC = ("cp1251", "koi8-u", "iso8859-5", "cp866", "mac-cyrillic")

# fmt: off
PROFILES = {
    "en": LanguageProfile(
        "English",
        "the and of to that was with it is for not but had have this which he she you be at",
        "", WESTERN,
    ),
    "de": LanguageProfile(
        "German",
        "der die und das nicht ist ich sie zu den mit sich ein eine auf dem auch aber von es",
        "äöüß", WESTERN,
    ),
    "fr": LanguageProfile(
        "French",
        "le la les de et des un une que qui dans est il elle pas pour du au ne se l d qu",
        "àâæçéèêëîïôœùûüÿ", WESTERN,
    ),
    "es": LanguageProfile(
        "Spanish",
        "el la los las de que y en un una por con para del se no su es lo al como",
        "áéíñóúü", WESTERN,
    ),
    "it": LanguageProfile(
        "Italian",
        "il la di che e un una per non con del della si le è gli ma come più nel lo",
        "àèéìíòóùú", WESTERN,
    ),
    "pt": LanguageProfile(
        "Portuguese",
        "o os de que e do da em um uma não para com se por ao dos das mas ele é",
        "àáâãçéêíóôõúü", WESTERN,
    ),
    "nl": LanguageProfile(
        "Dutch",
        "de het een en van dat niet ik te zijn op hij met voor maar aan er die ze ook",
        "áéèëïóöü", WESTERN,
    ),
    "sv": LanguageProfile(
        "Swedish",
        "och att det som en på är av för med han hon inte den jag till var om ett",
        "åäöé", WESTERN,
    ),
    "da": LanguageProfile(
        "Danish",
        "og at det som en på er af for med han hun ikke den jeg til var der et",
        "æøåé", WESTERN,
    ),
    "no": LanguageProfile(
        "Norwegian",
        "og at det som en på er av for med han hun ikke den jeg til var å et",
        "æøåéòô", WESTERN,
    ),
    "fi": LanguageProfile(
        "Finnish",
        "ja on ei se että hän oli mutta niin kun kuin minä ole sen hänen nyt jo joka",
        "äöåšž", WESTERN,
    ),
    "is": LanguageProfile(
        "Icelandic",
        "og að í á er sem hann það var við ekki en til um ég hún með af",
        "áðéíóúýþæö", WESTERN,
    ),
    "la": LanguageProfile(
        "Latin",
        "et in est non ad ut cum quod qui sed quae ex si esse de enim atque nec per aut",
        "æœë", WESTERN,
    ),
    "pl": LanguageProfile(
        "Polish",
        "i w nie się na z że do to jest jak ale po co tak za od go był przez",
        "ąćęłńóśźż", CENTRAL,
    ),
    "cs": LanguageProfile(
        "Czech",
        "a se na je že v s z to do ale jak by si jsem byl tak po už když",
        "áčďéěíňóřšťúůýž", CENTRAL,
    ),
    "hu": LanguageProfile(
        "Hungarian",
        "a az és hogy nem is egy de meg volt csak már még mint van el ki ha",
        "áéíóöőúüű", CENTRAL,
    ),
    "ro": LanguageProfile(
        "Romanian",
        "şi și de în la cu nu pe să că se din un o mai ce care este era",
        "ăâîşţșț", CENTRAL,
    ),
    "tr": LanguageProfile(
        "Turkish",
        "bir ve bu da de için ne gibi daha çok ama o ben ile sonra kadar her diye",
        "çğıİöşüâîû", ("cp1254",),
    ),
    "ru": LanguageProfile(
        "Russian",
        "и в не на что он с я как а она но к его было это по из у же все от был",
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюя", CYRILLIC, scripts="CYRILLIC",
    ),
    "uk": LanguageProfile(
        "Ukrainian",
        "і в не на що він з я як а вона але до його було це та у й від був",
        "абвгґдеєжзиіїйклмнопрстуфхцчшщьюя", CYRILLIC, scripts="CYRILLIC",
    ),
    "bg": LanguageProfile(
        "Bulgarian",
        "и в не на да се от че с за е си той като това по го му ще са",
        "абвгдежзийклмнопрстуфхцчшщъьюя", CYRILLIC, scripts="CYRILLIC",
    ),
    "el": LanguageProfile(
        "Greek",
        "και το να του η της με που την από για τα ο στο δεν τον σε των οι στην είναι",
        "αάβγδεέζηήθιίϊΐκλμνξοόπρσςτυύϋΰφχψωώ", ("cp1253", "iso8859-7"), scripts="GREEK",
    ),
    "grc": LanguageProfile(
        "Ancient Greek",
        "καὶ δὲ τὸ τοῦ τῶν τὴν ἐν τῆς ὁ γὰρ τὸν μὲν τὰ οὐ εἰς τῷ ἡ πρὸς οὐκ ὡς",
        scripts="GREEK",
    ),
    "he": LanguageProfile(
        "Hebrew",
        "את של לא על כי הוא אל אשר כל זה עם היא אני גם מה היה אבל אם",
        "אבגדהוזחטיךכלםמןנסעףפץצקרשת", ("cp1255",), scripts="HEBREW",
    ),
    "ar": LanguageProfile(
        "Arabic",
        "في من على أن إلى ما لا عن هذا التي الذي كان مع هو ثم قد كل لم",
        "ءآأؤإئابةتثجحخدذرزسشصضطظعغـفقكلمنهوىي", ("cp1256", "iso8859-6"), scripts="ARABIC",
    ),
    "hi": LanguageProfile(
        "Hindi",
        "के है में की और से का को पर यह ने कि नहीं था एक भी हैं वह",
        scripts="DEVANAGARI",
    ),
    "zh": LanguageProfile(
        "Chinese",
        "的 了 是 不 我 他 在 有 这 這 一 人 之 也 来 來 你 说 說",
        scripts="CJK",
    ),
    "ja": LanguageProfile(
        "Japanese",
        "の に は を た が で て と し い な か る",
        scripts="CJK HIRAGANA KATAKANA",
    ),
}
# fmt: on

_ISO_639_1 = """
    aa ab ae af ak am an ar as av ay az ba be bg bi bm bn bo br bs ca ce ch co cr cs cu cv cy da
    de dv dz ee el en eo es et eu fa ff fi fj fo fr fy ga gd gl gn gu gv ha he hi ho hr ht hu hy
    hz ia id ie ig ii ik io is it iu ja jv ka kg ki kj kk kl km kn ko kr ks ku kv kw ky la lb lg
    li ln lo lt lu lv mg mh mi mk ml mn mr ms mt my na nb nd ne ng nl nn no nr nv ny oc oj om or
    os pa pi pl ps pt qu rm rn ro ru rw sa sc sd se sg si sk sl sm sn so sq sr ss st su sv sw ta
    te tg th ti tk tl tn to tr ts tt tw ty ug uk ur uz ve vi vo wa wo xh yi yo za zh zu"""
TWO_LETTER_CODES = frozenset(_ISO_639_1.split())

# Three-letter and country codes that people write for a language that has rules here.
_ALIASES = """
    eng:en us:en deu:de ger:de fra:fr fre:fr spa:es ita:it por:pt nld:nl dut:nl swe:sv dan:da
    dk:da nor:no fin:fi isl:is ice:is lat:la pol:pl ces:cs cze:cs cz:cs hun:hu ron:ro rum:ro
    tur:tr aze:az rus:ru ukr:uk ua:uk bul:bg ell:el gre:el gr:el heb:he iw:he ara:ar hin:hi
    zho:zh chi:zh cn:zh jpn:ja jp:ja cat:ca oci:oc"""
ALIASES = dict(pair.split(":") for pair in _ALIASES.split())
