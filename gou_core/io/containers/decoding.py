"""Bytes to text."""

import codecs
import re
import unicodedata
from itertools import islice

from charset_normalizer import from_bytes

from gou_core.errors import InputError
from gou_core.io.cells.calendar_words import MONTH_SPELLINGS, MONTHS
from gou_core.io.cells.header_words import SPELLINGS, fold, is_known
from gou_core.io.read_log import ReadLog

_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European (cp1252)",
    "cp1250": "Central European (cp1250)",
    "cp1251": "Cyrillic (cp1251)",
    "cp1254": "Turkish (cp1254)",
    "gb18030": "Simplified Chinese (GBK)",
    "cp932": "Japanese (Shift-JIS)",
    "cp949": "Korean (cp949)",
    "cp950": "Traditional Chinese (Big5)",
    "cp1253": "Greek (cp1253)",
    "cp1255": "Hebrew (cp1255)",
    "cp1256": "Arabic (cp1256)",
    "cp1257": "Baltic (cp1257)",
    "cp874": "Thai (cp874)",
    "euc_jp": "Japanese (EUC-JP)",
    "koi8_r": "Cyrillic (KOI8-R)",
    "mac_roman": "Western European (Mac)",
}
_CODE_PAGES = list(_ENCODINGS)[2:]
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_COMMON_LETTERS = {
    "cp949": re.compile(rb"(?:[\xb0-\xc8][\xa1-\xfe]){2,}"),  # Hangul
    "gb18030": re.compile(rb"(?:[\xa1\xa3\xb0-\xd7][\xa1-\xfe])+"),  # the first level of GB 2312
    "cp1251": re.compile(rb"[\xc0-\xdf][\xe0-\xff]{2,}"),  # a word with a capital
}
_SPELLINGS = SPELLINGS | MONTH_SPELLINGS
_SAMPLE = 1 << 16
_ACCENT_SOUP = re.compile("[\u00a1-\u02ff]{6}")  # another script, read as Latin
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
_DECLARED = re.compile(
    rb"<(?:meta|\?xml)[^>]{0,200}?(?:charset|encoding)=[\"']?([\w-]{1,20})", re.I
)


def decode(data: bytes, log: ReadLog) -> str:
    """The text, with \\n for every line end."""
    encoding, reason = log.options.encoding, ""
    if encoding is None:
        encoding, reason = _detect(data)
    try:
        text = data.decode(encoding, "replace")
    except UnicodeError as error:
        raise InputError(f"The file is not {encoding}. Choose another.", "encoding") from error
    head = text[:_SAMPLE].rstrip("\0")
    if len(_CONTROL.findall(head)) > 0.01 * len(head) + 1 or head.count("\0") > 0.3 * len(head):
        raise InputError(
            "The file is binary, not text or a workbook. Save the data as CSV or xlsx."
        )
    if log.options.encoding is not None or not data.isascii() or encoding != "utf-8":
        log.decide("encoding", encoding, _ENCODINGS, reason)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").rstrip("\x1a")


def _detect(data: bytes) -> tuple[str, str]:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding, "The file's first bytes say so."
    head = data[:_SAMPLE]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.3 * len(head) > 5 * min(even, odd):
        return ("utf-16-be" if even > odd else "utf-16-le"), "Every other byte is zero."
    if data.isascii():
        return "utf-8", ""
    lines = re.finditer(rb"^([^\n\x80-\xff]*+)([\x80-\xff].*)", data.replace(b"\r", b"\n"), re.M)
    sample = b"\n".join(line[1][-200:] + line[2][:2000] for line in islice(lines, 200))[:_SAMPLE]
    text = sample.decode("utf-8", "replace")
    faults = text.count("\ufffd")
    if 2 * faults <= sum(not char.isascii() for char in text) - faults:
        return "utf-8", "The bytes are UTF-8."
    if (declared := _DECLARED.search(head)) and (name := _known_code_page(declared[1].decode())):
        return name, "The file declares it."
    return _code_page(sample)


def _known_code_page(name: str) -> str | None:
    try:
        canonical = codecs.lookup(name).name
    except LookupError:
        return None
    return canonical if canonical in _CODE_PAGES or canonical.startswith("iso8859") else None


def _code_page(sample: bytes) -> tuple[str, str]:
    """The likeliest code page and the reason. Familiar words go before letter statistics."""
    readings = {}
    for encoding in _CODE_PAGES:
        text = sample.decode(encoding, "replace")
        if text.count("\ufffd") <= len(text) // 1000 and not _ACCENT_SOUP.search(text):
            readings[encoding] = text
    # A backslash after a letter's byte is the second half of that letter, as often in Shift-JIS.
    whole = {
        name: text for name, text in readings.items() if text.count("\\") < sample.count(b"\\")
    }
    readings = whole or readings
    scores = {encoding: _familiar_words(text) for encoding, text in readings.items()}
    best = max(scores, key=scores.__getitem__, default="cp1252")
    if scores.get(best):
        return best, "It spells familiar words."
    if "cp1252" in readings and _looks_western(readings["cp1252"]):
        return "cp1252", "Accents and signs stand among plain letters."
    runs = re.findall(rb"[\x80-\xff]+", sample)
    for encoding, common in _COMMON_LETTERS.items():
        if encoding in readings and all(map(common.fullmatch, runs)):
            return encoding, "Its bytes are all common letters of that script."
    words = b" ".join(dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", sample)))
    # Mac Roman gives every byte a letter or sign, so only its words count for it.
    match = from_bytes(
        words, cp_isolation=[name for name in readings if name != "mac_roman"]
    ).best()
    return (match.encoding if match else best), "A guess from its letters: check the names."


def _familiar_words(text: str) -> int:
    found = re.findall(r"[^\W\d_]{3,}|[\u3040-\ud7af]{2}", text)
    words = {word for word in found if not word.isascii()}
    # The wrong Latin code page often gives the right letters with the wrong accents.
    spelled = sum(word.lower() in _SPELLINGS for word in words)
    return spelled + sum(is_known(word) or fold(word) in MONTHS for word in words)


def _looks_western(text: str) -> bool:
    runs = re.findall(r"[^\x00-\x7f]+", text)
    sign_in_word = any(
        unicodedata.category(sign) in ("No", "Sm", "Sk")
        for sign in re.findall(r"(?<=[A-Za-z])[^\x00-\x7f](?=[a-z])", text)
    )
    return max(map(len, runs), default=0) <= 3 and not sign_in_word
