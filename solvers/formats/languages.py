"""Which Latin code page turns a file's bytes into the spelling of a real language."""

from __future__ import annotations

import re
from collections.abc import Mapping

_WORD = re.compile(r"[^\W\d_]+")
_VOWEL = "[aeiouyáéíóúý]"
# The letters of each language, and the places in which it never puts them. The Central European
# and Turkish pages share their bytes with these, so č reads as è, ř as ø and ő as õ.
_WESTERN = [
    ("äöüßé", "$^"),
    ("àâæçéèêëîïôœùûüÿ",
     rf"è(?:{_VOWEL}|k|$)|[aeo]è[^lmt]|[eèêâ]$(?<!e)|ù.|(?<!^o)ù|(?<!o)(?<!a)(?<!br)"
     r"(?<!^[sm])(?<!^fl)(?<!iq)û|(?<![aoe])ï|^î(?!l)|æ$|[eiêè]ê|œ(?![uiï])"),
    ("áéíñóúüºª", rf"ñ(?!{_VOWEL})|^ñ"),
    ("áàâãçéêíóôõúüºª", "ã(?![oei])|õ(?!e)|ê$(?<!cê)"),
    ("àèéìòù", "[àèìòù].|[aeiou][èìù]|[^dsnl]ì|[^iz]ù|[^fht]è"),
    ("åæøé", rf"{_VOWEL}[øæ]|ø[aeouéí]|æ$"),
    ("åäöé", "$^"),
    ("éëïöü", "$^"),
]  # fmt: skip
_OTHERS = {
    "cp1252": ["áðéíóúýþæö", "äöõüšž"],
    "cp1250": [
        "áčďéěíňóřšťúůýž",
        "áäčďéíĺľňóôŕšťúýž",
        "áéíóöőúüű",
        "ąćęłńóśźż",
        "ăâîşţ",
        "čćđšž",
    ],
    "cp1254": ["âçğıİîöşûü"],
    "cp1257": ["ąčęėįšųūž", "āčēģīķļņšūž"],
}
LATIN_PAGES = tuple(_OTHERS)


def likely_pages(readings: Mapping[str, str]) -> list[str]:
    """The pages under which the text is spelled as some language is, one for each reading."""
    words = {page: _accented_words(text) for page, text in readings.items()}
    western = words.get("cp1252")
    if western is not None and any(_is_spelled(western, *language) for language in _WESTERN):
        return ["cp1252"]
    pages = [
        page
        for page in readings
        if any(_is_spelled(words[page], letters) for letters in _OTHERS[page])
    ]
    # A list may name suppliers from several Western countries.
    if western and all(any(_is_spelled({w}, *language) for language in _WESTERN) for w in western):
        pages.insert(0, "cp1252")
    distinct: dict[str, str] = {}
    for page in pages or readings:
        distinct.setdefault(readings[page], page)
    return list(distinct.values())


def _accented_words(text: str) -> set[str]:
    # Ø stands for a diameter, and the signs that pass for letters belong to no language.
    words = _WORD.findall(re.sub(r"[µ²³¼½¾]|Ø(?![^\W\d])", " ", text))
    return {word.replace("İ", "ı").lower() for word in words if not word.isascii()}


def _is_spelled(words: set[str], letters: str, never: str = "$^") -> bool:
    foreign = {letter for word in words for letter in word if not letter.isascii()}
    return foreign <= set(letters) and not any(re.search(never, word) for word in words)
