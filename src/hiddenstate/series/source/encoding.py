"""The encoding of a text file. Only names depend on a legacy code page."""

import codecs
import re
import unicodedata
from collections.abc import Sequence

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The accented letters of one language each.
_WESTERN = ["äöüß", "àâçéèêëîïôùû", "áéíóúñü", "áâãàçéêíóôõú", "àèéìòù", "æøåé", "åäöé"]
_CENTRAL = ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"]
# Code pages, the commonest first.
_LATIN = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": ["çğıöşüâ"],
    "cp1257": ["ąčęėįšųūž", "āčēģīķļņšūž"],
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
# The commonest letters of a script, which make up most of any text in it.
_SCRIPTS = {
    "cp1251": "оеаинтсрвлкмдпуяыь",
    "cp1253": "αάοόιίεέτσςνηήυρπκμ",
    "cp1255": "יוהלרתאבמשנ",
    "cp1256": "اليمونرتبة",
}
# The lead bytes of the characters in daily use.
_EASTERN = {
    "cp932": range(0x81, 0x99),
    "cp949": range(0xB0, 0xC9),
    "gb18030": range(0xB0, 0xD8),
    "cp950": range(0xA4, 0xC7),
}
_RARE = ["cp852", "cp866", "koi8_r", "iso8859_2", "iso8859_15", "cp874", "euc_jp", "latin-1"]
_SIGNS = re.compile(r"[°€£µ±‰–—’\xa0]|[²³](?![a-z])|œu|(?<!\w)[º§©®«»“”·×¥](?![^\W\d]{2})")
_HEAD_BYTES = 200_000


def as_utf8(content: bytes, encoding: str | None, wanted: Sequence[str]) -> tuple[bytes, str]:
    """The text in UTF-8, and the encoding that it was in. `wanted` are names to be found in it."""
    encoding = encoding or _marked(content)
    if encoding is None and (content.isascii() or _is_utf8(content)):
        return content, "utf-8"
    errors = "strict" if encoding else "replace"
    encoding = encoding or _code_page(content, wanted)
    try:
        return content.decode(encoding, errors).lstrip("\ufeff").encode(), encoding
    except LookupError:
        raise ValueError(f"there is no encoding {encoding!r}") from None
    except UnicodeError:
        raise ValueError(f"the text is not in {encoding}: pass its --encoding") from None


def folded(name: str) -> str:
    """A name without what people do not type alike: case, spacing and a comment's mark."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).lstrip("# ")


def _marked(content: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode()
    except UnicodeDecodeError:
        return False
    return True


def _code_page(content: bytes, wanted: Sequence[str]) -> str:
    """The most plausible of those under which the most wanted names appear."""
    first = re.search(rb"[\x80-\xff]", content)
    start = max(first.start() - 1000, 0) if first else 0
    lines = content[start : start + _HEAD_BYTES].splitlines()
    sample = b"\n".join([line for line in lines if not line.isascii()][:50])
    # UTF-8 with a stray byte. Text in a code page is seldom valid UTF-8 by chance.
    beyond = re.findall(r"[^\0-\x7f]", sample.decode(errors="replace"))
    if len(beyond) > 3 * beyond.count("\ufffd"):
        return "utf-8"
    texts = {
        page: sample.decode(page, "replace") for page in (*_LATIN, *_SCRIPTS, *_EASTERN, *_RARE)
    }

    def merit(page: str) -> tuple[int, float]:
        found = sum(folded(name) in folded(texts[page]) for name in wanted if not name.isascii())
        return found, _plausibility(page, texts[page])

    return max(texts, key=merit)


def _plausibility(page: str, text: str) -> float:
    """The share of the characters beyond ASCII that belong in one language's words."""
    if "\ufffd" in text:
        return -1
    text = _SIGNS.sub(" ", text)
    if text.isascii():
        return 1
    words = [word for word in re.findall(r"[A-Za-z\x80-\uffff]+", text) if not word.isascii()]
    count = sum(not letter.isascii() for word in words for letter in word)
    if page in _EASTERN:
        # An accent and the letter after it also make a pair of bytes, but not a run of pairs.
        runs = "".join(re.findall(r"[^\0-\x7f]{2,}|(?<![A-Za-z])[^\0-\x7f](?![A-Za-z])", text))
        return 0.9 * sum(sign.encode(page, "replace")[0] in _EASTERN[page] for sign in runs) / count
    cased = [word for word in words if word[1:] == word[1:].lower() or word.isupper()]
    if page in _SCRIPTS:
        whole = "".join(word for word in cased if not re.search("[A-Za-z]", word)).lower()
        return (
            sum(1 if letter in _SCRIPTS[page] else letter.isalpha() / 2 for letter in whole) / count
        )
    latin = "".join(word for word in cased if not re.search(r"[^A-Za-z]{4}|^[^A-Za-z]{3}$", word))
    known = (
        sum(letter in alphabet for letter in latin.lower()) for alphabet in _LATIN.get(page, [])
    )
    return max(known, default=0) / count
