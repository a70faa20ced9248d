"""From bytes to text: Unicode where the file shows it, else the one code page that fits."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable

from solvers.base.errors import ProblemError, printable
from solvers.formats.languages import LATIN_PAGES, likely_pages
from solvers.formats.questions import Question, Unanswered

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "mac_roman": "Macintosh",
    "cp850": "MS-DOS",
}
_UNICODE = ("utf-8", "utf-16", "utf-32")
# The UTF-32 marks come first: one of them begins like a UTF-16 mark.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_BYTES = 20_000
_FOREIGN_RUN = re.compile(r"[^\x00-\x7f]+")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SYMBOLS = "\xa0€£¥¢°µ±×²³½¼¾®©™–—‘’“”„«»…•·§№"
_SYMBOL_IN_WORD = re.compile(r"[a-zà-ÿ][£¥³¼½¾±][a-zà-ÿ]|[£¥³][a-zà-ÿ]{2}")


def decode_text(data: bytes, encoding: str = "") -> tuple[str, str]:
    """The text, and a note when its code page had to be inferred."""
    if known := unicode_encoding(data) or encoding:
        return _decode_as(data, known), ""
    try:
        return data.decode("utf-8-sig"), ""
    except UnicodeDecodeError:
        pass
    if mended := _mended_utf8(data):
        return mended, "The text is UTF-8 with a few Western European (cp1252) letters."
    page = _code_page(data)
    note = f"The text is not Unicode, and was read as {CODE_PAGES[page]} ({page}); check the names."
    return _decode_as(data, page), note


def unicode_encoding(data: bytes) -> str:
    """UTF-16 or UTF-32, known by a byte-order mark or by the zero beside each Latin letter."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else ""


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
        # Python's other codecs, such as punycode, are no way to save a file.
        if not name.startswith(
            (*_UNICODE, "cp", "iso", "mac", "gb", "big5", "euc", "shift", "koi")
        ):
            raise LookupError
        return data.decode(name).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ProblemError(f"Line {line} is not {name} text. Save the file as UTF-8.") from None
    except (LookupError, ValueError):
        known = ", ".join(["utf-8", *CODE_PAGES])
        raise ProblemError(f'"{printable(encoding)}" is no encoding. Try {known}.') from None


def _mended_utf8(data: bytes) -> str:
    """UTF-8 text in which an editor left single letters of the Windows code page."""
    text = data.decode("utf-8", "surrogateescape")
    runs = _FOREIGN_RUN.findall(text[: 50 * _SAMPLE_BYTES])
    strays = [run for run in runs if _STRAY_BYTE.search(run)]
    if len(strays) == len(runs) or any(len(_STRAY_BYTE.findall(run)) > 1 for run in strays):
        return ""
    if any(len(run) > 1 and max(_STRAY_BYTE.sub("", run)) > "\u017f" for run in strays):
        return ""
    letters = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return text.translate(letters).lstrip("\ufeff")


def _code_page(data: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    assert first is not None
    start = max(data.rfind(b"\n", 0, first.start()) + 1, first.start() - 200)
    # The letter that tells two pages apart may stand far down a list.
    lines = dict.fromkeys(line for line in data[start:].splitlines() if not line.isascii())
    sample = b"\n".join(lines)[:_SAMPLE_BYTES]
    readings = {}
    for page in CODE_PAGES:
        try:
            readings[page] = codecs.getincrementaldecoder(page)().decode(sample)
        except UnicodeError:
            continue
    fitting = [page for page, fits in _FITS.items() if page in readings and fits(readings[page])]
    # Most short texts also fit some East Asian encoding, while the reverse is rare.
    if latin := {page: readings[page] for page in fitting if page in LATIN_PAGES}:
        fitting = likely_pages(latin)
    elif "cp1251" in fitting:
        fitting = ["cp1251"]
    if len(fitting) == 1:
        return fitting[0]
    line = data.count(b"\n", 0, start) + 1
    alike = set.intersection(*(set(_cells(readings[page])) for page in fitting or readings))
    options = {
        page: f"{CODE_PAGES[page]}: {_excerpt(readings[page], alike)}"
        for page in sorted(readings, key=lambda page: page not in fitting)
    }
    text = f"Line {line} is not Unicode text, and its encoding is unclear. Which reading is right?"
    raise Unanswered(Question("encoding", text, options))


def _cells(text: str) -> list[str]:
    return [cell for cell in re.split(r"[,;\t\r\n]", text) if not cell.isascii()]


def _excerpt(text: str, alike: set[str]) -> str:
    """Some cells that are not plain, and first those that the pages read differently."""
    return printable(", ".join(sorted(_cells(text), key=alike.__contains__)[:3]), 40)


def _runs(text: str) -> list[str]:
    return _FOREIGN_RUN.findall(re.sub(f"[{_SYMBOLS}]", " ", text))


def _fits_latin(text: str) -> bool:
    """Accented letters stand among plain ones; other scripts come in whole words."""
    if _SYMBOL_IN_WORD.search(text) or re.search("[a-z][À-ÖØ-ÞŠŽŸŒ]|[ƒˆ]", text):
        return False
    alone = re.search(r"(?<![A-Za-z\x80-\uffff])[À-ž¥-¾]{2,}(?![A-Za-z\x80-\uffff])", text)
    # Czech and Turkish put four accented letters in a row, but in words that have plain ones too.
    crowded = re.search(r"[^\x00-\x7f\xa0]{6}|(?<![A-Za-z\x80-\uffff])[^\x00-\x7f\xa0]{4,}\b", text)
    return not alone and not crowded and all(run.isalpha() for run in _runs(text))


def _fits_cyrillic(text: str) -> bool:
    words = all(re.fullmatch("[А-ЯЁІЇЄ]*[а-яёіїє]*", run) for run in _runs(text))
    return words and bool(re.search("[а-я]{3}", text)) and not re.search("[a-z][а-я]", text)


def _fits_script(letters: str, core_encoding: str) -> Callable[[str], bool]:
    """Text of these letters, all from the everyday set that the older encoding holds."""

    def fits(text: str) -> bool:
        foreign = "".join(_runs(text))
        everyday = len(foreign.encode(core_encoding, "ignore")) == 2 * len(foreign)
        pattern = f"[{letters}\u3000-\u303f\uff01-\uff5e]{{2,}}"
        return everyday and bool(re.fullmatch(pattern, foreign))

    return fits


_FITS: dict[str, Callable[[str], bool]] = {
    **dict.fromkeys(LATIN_PAGES, _fits_latin),
    "cp1251": _fits_cyrillic,
    "gbk": _fits_script("\u4e00-\u9fff", "gb2312"),
    "cp950": _fits_script("\u4e00-\u9fff", "big5"),
    "cp932": _fits_script("\u3040-\u30ff\u4e00-\u9fff", "shift_jis"),
    "cp949": _fits_script("\uac00-\ud7a3", "euc_kr"),
}
