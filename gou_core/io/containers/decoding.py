"""Bytes to text."""

from itertools import islice

import chardet

from gou_core.errors import InputError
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
    "cp1253": "Greek (cp1253)",
    "cp1255": "Hebrew (cp1255)",
    "cp1256": "Arabic (cp1256)",
    "cp1257": "Baltic (cp1257)",
    "euc_jp": "Japanese (EUC-JP)",
}
# Nearly any bytes are valid in these two, so chardet would take short Western headers for them.
_ON_REQUEST = {"cp950": "Traditional Chinese (Big5)", "cp874": "Thai (cp874)"}
_CANDIDATES = [*_ENCODINGS, "ascii", "utf-8-sig", "utf-16-le", "utf-16-be", "utf-32"]


def decode(data: bytes, log: ReadLog) -> str:
    """The text, with \\n for every line end."""
    data = data.rstrip(b"\x1a")
    encoding = log.options.encoding or _likeliest(data)
    try:
        text = data.decode(encoding, "replace")
    except UnicodeError as error:
        raise InputError(f"The file is not {encoding}. Choose another.", "encoding") from error
    if encoding != "ascii" or log.options.encoding:
        choices = _ENCODINGS | _ON_REQUEST
        log.decide("encoding", encoding, choices, "It is the likeliest: check the names.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "")


def _likeliest(data: bytes) -> str:
    """chardet is given the first lines and those with accents: the digits would drown them."""
    lines = [] if data.isascii() else data.splitlines(keepends=True)
    accented = islice((each for at, each in enumerate(lines) if at < 2 or not each.isascii()), 200)
    sample = b"".join(accented) or data[:4096]
    found = chardet.detect(sample, include_encodings=_CANDIDATES, compat_names=False)
    if found["encoding"] is None:
        raise InputError(
            f"The file is binary ({found['mime_type']}), not text or a workbook. Unpack it, or "
            "save the data as CSV or xlsx."
        )
    return found["encoding"].removesuffix("-sig")
