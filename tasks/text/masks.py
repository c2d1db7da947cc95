"""Built-in lists of words that follow a story's narrator and cast more than its author."""

from tasks.errors import InputError

BUILTIN_MASKS = ("pronouns", "titles")

# Forms that are mostly articles (French le, la, les) or verbs are left out.
_WORDS = {
    ("pronouns", "en"): """
        i me my mine myself we us our ours ourselves ourself
        you your yours yourself yourselves thou thee thy thine thyself ye
        he him his himself she her hers herself it its itself
        they them their theirs themselves themself oneself""",
    ("titles", "en"): """
        mr mrs ms miss mister missus missis messrs master mistress sir madam madame maam dame
        lady lord dr doctor prof professor rev reverend capt captain col colonel
        monsieur mademoiselle mme mlle esq""",
    ("pronouns", "de"): """
        ich mich mir mein meine meinem meinen meiner meines meins
        du dich dir dein deine deinem deinen deiner deines deins
        er ihn ihm sein seine seinem seinen seiner seines seins es sich
        sie ihr ihre ihrem ihren ihrer ihres ihnen
        wir uns unser unsere unserem unseren unserer unseres unsre unsrem unsren unsrer unsres
        unserm unsern euch euer eure eurem euren eurer eures""",
    ("titles", "de"): """
        herr herrn hr frau fr fräulein frl doktor dr professor prof
        graf grafen gräfin baron baronin baronesse freiherr freifrau""",
    ("pronouns", "fr"): """
        je j me m moi mon ma mes mien mienne miens miennes
        tu te t toi ton ta tes tien tienne tiens tiennes
        il elle lui se soi son sa ses sien sienne siens siennes
        nous notre nos nôtre nôtres vous votre vos vôtre vôtres ils elles eux leur leurs""",
    ("titles", "fr"): """
        m mm monsieur messieurs mme mmes madame mesdames mlle mlles mademoiselle mesdemoiselles
        mgr monseigneur maître docteur dr sire comte comtesse baron baronne marquis marquise""",
}
_ABBREVIATIONS = {
    "en": "mr mrs ms messrs dr prof rev capt col gen lt sgt st mme mlle",
    "de": "hr fr frl dr prof st",
    "fr": "m mm mme mlle mgr dr st",
}


def builtin_mask(name: str, language: str) -> tuple[str, ...]:
    """The sorted words of a built-in mask; none for a language that has no list."""
    if name not in BUILTIN_MASKS:
        raise InputError(f"There is no built-in mask {name!r}. Use {' or '.join(BUILTIN_MASKS)}.")
    return tuple(sorted(_WORDS.get((name, language), "").split()))


def abbreviated_titles(language: str) -> frozenset[str]:
    """Words whose full stop is followed by a name, and ends no sentence."""
    return frozenset(_ABBREVIATIONS.get(language, "").split())
