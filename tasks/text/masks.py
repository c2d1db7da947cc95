"""Built-in lists of words that follow a story's narrator and cast more than its author."""

import unicodedata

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
# These came later. A shelf that was stored without them must go on counting without them.
# Forms that are mostly other words are left out: Latin eo, Spanish la, Polish nie, Dutch zijn.
_LATER_PRONOUNS = {
    "la": """
        ego mei mihi mi me mecum nos nobis nobiscum tu tui tibi te tecum vos vobis vobiscum
        sui sibi se sese secum is ea id eius ejus ei eum eam ii eae eorum earum eis iis eos eas
        meus mea meum meae meo meam meorum mearum meis meos meas
        tuus tua tuum tuae tuo tuam tuorum tuarum tuis tuos tuas
        suus sua suum suae suo suam suorum suarum suis suos suas
        noster nostra nostrum nostri nostrae nostro nostram nostrorum nostrarum nostris nostros
        nostras vester vestra vestrum vestri vestrae vestro vestram vestrorum vestrarum vestris
        vestros vestras uos uobis uobiscum uester uestra uestrum uestri uestrae uestro uestram
        uestrorum uestrarum uestris uestros uestras""",
    "grc": """
        ἐγώ ἔγωγε ἐμοῦ ἐμοί ἐμέ μου μοι με μ ἡμεῖς ἡμῶν ἡμῖν ἡμᾶς κἀγώ κἀμοί κἀμέ
        σύ σοῦ σοί σέ σου σοι σε σ ὑμεῖς ὑμῶν ὑμῖν ὑμᾶς μιν νιν σφεῖς σφῶν σφίσι σφίσιν σφᾶς
        αὐτός αὐτή αὐτό αὐτοῦ αὐτῆς αὐτῷ αὐτῇ αὐτόν αὐτήν
        αὐτοί αὐταί αὐτά αὐτῶν αὐτοῖς αὐταῖς αὐτούς αὐτάς
        ἐμαυτοῦ ἐμαυτῆς ἐμαυτῷ ἐμαυτῇ ἐμαυτόν ἐμαυτήν σεαυτοῦ σεαυτῆς σεαυτῷ σεαυτῇ σεαυτόν σεαυτήν
        σαυτοῦ σαυτῷ σαυτόν αὑτοῦ αὑτῆς αὑτῷ αὑτόν αὑτήν αὑτῶν αὑτοῖς αὑτούς
        ἑαυτοῦ ἑαυτῆς ἑαυτῷ ἑαυτῇ ἑαυτόν ἑαυτήν ἑαυτό ἑαυτῶν ἑαυτοῖς ἑαυταῖς ἑαυτούς ἑαυτάς ἑαυτά
        ἐμός ἐμή ἐμόν ἐμῆς ἐμῷ ἐμῇ ἐμήν ἐμαί ἐμά ἐμῶν ἐμοῖς ἐμαῖς ἐμούς ἐμάς
        σός σή σόν σῆς σῷ σῇ σήν σαί σά σῶν σοῖς σαῖς σούς σάς
        ἡμέτερος ἡμετέρα ἡμέτερον ἡμετέρου ἡμετέρας ἡμετέρῳ ἡμετέρᾳ ἡμετέραν ἡμέτεροι ἡμέτεραι
        ἡμέτερα ἡμετέρων ἡμετέροις ἡμετέραις ἡμετέρους
        ὑμέτερος ὑμετέρα ὑμέτερον ὑμετέρου ὑμετέρας ὑμετέρῳ ὑμετέρᾳ ὑμετέραν ὑμέτεροι ὑμέτεραι
        ὑμέτερα ὑμετέρων ὑμετέροις ὑμετέραις ὑμετέρους""",
    "he": """
        אני אנכי אנוכי אנחנו אנו נחנו אתה אתם הוא היא הם המה הן
        ואני ואנכי ואנחנו ואנו ואתה ואתם והוא והיא והם והמה והן
        אותי אותך אותו אותה אותנו אתכם אתכן אותם אותן אתי אתו אתהם אתהן
        שלי שלך שלו שלה שלנו שלכם שלכן שלהם שלהן עצמי עצמך עצמו עצמה עצמנו עצמכם עצמם עצמן
        אֲנִי אָנִי אָנֹכִי אֲנַחְנוּ אֲנָחְנוּ נַחְנוּ נָחְנוּ אַתָּה אָתָּה אַתְּ אָתְּ אַתֶּם אַתֶּן
        הוּא הִיא הִוא הֵם הֵמָּה וַאֲנִי וְאָנֹכִי וַאֲנַחְנוּ וְאַתָּה וָאָתָּה וְאַתְּ וְאַתֶּם
        וְהוּא וָהוּא וְהִיא וָהִיא וְהִוא וְהֵם וָהֵם וְהֵמָּה
        אֹתִי אֹתְךָ אֹתָךְ אֹתוֹ אֹתָהּ אֹתָנוּ אֶתְכֶם אֹתָם אֶתְהֶם אֶתְהֶן
        אוֹתִי אוֹתְךָ אוֹתָךְ אוֹתוֹ אוֹתָהּ אוֹתָנוּ אוֹתָם אוֹתָן""",
    "ru": """
        я меня мне мной мною ты тебя тебе тобой тобою мы нас нам нами вы вас вам вами
        он оно его ему им него нему ним нем нём она ее её ей ею нее неё ней нею они их ими них ними
        себя себе собой собою мой моя мое моё мои моего моей моему моим моем моём мою моею моих
        моими твой твоя твое твоё твои твоего твоей твоему твоим твоем твоём твою твоею твоих твоими
        свой своя свое своё свои своего своей своему своим своем своём свою своею своих своими
        наш наша наше наши нашего нашей нашему нашим нашем нашу нашею наших нашими
        ваш ваша ваше ваши вашего вашей вашему вашим вашем вашу вашею ваших вашими""",
    "pl": """
        ja mnie mię mi mną ty ciebie cię tobie ci tobą my nas nam nami wy was wam wami
        on ono jego go niego jemu mu niemu nim ona jej niej ją nią je oni one ich nich im nimi niemi
        siebie sobie sobą mój moja moje moi mojego mojej mojemu moim moją moich moimi mego mej memu
        mym mą mych mymi me twój twoja twoje twoi twojego twojej twojemu twoim twoją twoich twoimi
        twa twe twego twej twemu twym twą twych twymi swój swoja swoje swoi swojego swojej swojemu
        swoim swoją swoich swoimi swa swe swego swej swemu swym swą swych swymi
        nasz nasza nasze nasi naszego naszej naszemu naszym naszą naszych naszymi
        wasz wasza wasze wasi waszego waszej waszemu waszym waszą waszych waszymi się""",
    "es": """
        yo me mí conmigo tú te ti contigo vos usted ustedes ud uds vd vds él ella ello le les se
        consigo nosotros nosotras nos vosotros vosotras os ellos ellas mi mis tu tus su sus
        mío mía míos mías tuyo tuya tuyos tuyas suyo suya suyos suyas
        nuestro nuestra nuestros nuestras vuestro vuestra vuestros vuestras""",
    "it": """
        io me mi m meco tu te ti t teco egli ella lui lei esso essa sé si s seco noi ci voi vi
        essi esse loro li glielo gliela glieli gliele gliene mio mia miei mie tuo tua tuoi tue
        suo sua suoi sue nostro nostra nostri nostre vostro vostra vostri vostre""",
    "nl": """
        ik mij me mijn mijne mijner mijnen mezelf mijzelf jij je jou jouw jouwe jezelf jullie
        gij ge u uw uwe uwer uwen uzelf hij hem zijne zijner zijnen hemzelf zij ze haar hare harer
        haarzelf wij we ons onze onzer onzen onszelf hen hun hunne hunner zich zichzelf""",
}
# Without their accents or points, these are an article, a conjunction and the object's marker.
_TOLD_BY_DIACRITICS = {"es": "él", "it": "sé", "he": "אַתְּ אָתְּ וְאַתְּ אַתֶּן"}
_ABBREVIATIONS = {
    "en": "mr mrs ms messrs dr prof rev capt col gen lt sgt st mme mlle",
    "de": "hr fr frl dr prof st",
    "fr": "m mm mme mlle mgr dr st",
}


def builtin_mask(name: str, language: str) -> tuple[str, ...]:
    """The sorted words of a built-in mask, as shelves count them: in en, de and fr alone."""
    if name not in BUILTIN_MASKS:
        raise InputError(f"There is no built-in mask {name!r}. Use {' or '.join(BUILTIN_MASKS)}.")
    return tuple(sorted(_WORDS.get((name, language), "").split()))


def mask_words(name: str, language: str, *, diacritics: bool = True) -> tuple[str, ...]:
    """The same as `--mask` means it; none for a language that has no list."""
    language = "he" if language == "hbo" else language
    later = _composed(_LATER_PRONOUNS.get(language, "")) if name == "pronouns" else set()
    unsure = "" if diacritics else _TOLD_BY_DIACRITICS.get(language, "")
    return tuple(sorted(later.union(builtin_mask(name, language)) - _composed(unsure)))


def _composed(words: str) -> set[str]:
    return set(unicodedata.normalize("NFC", words).split())


def abbreviated_titles(language: str) -> frozenset[str]:
    """Words whose full stop is followed by a name, and ends no sentence."""
    return frozenset(_ABBREVIATIONS.get(language, "").split())
