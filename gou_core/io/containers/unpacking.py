"""Unpacking, and telling by its first bytes what a file is."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import Any

from gou_core.errors import InputError
from gou_core.io.limits import ReadLimits
from gou_core.io.read_log import ReadLog, quoted, quoted_list
from gou_core.io.reading import AmbiguityError

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLE = b"\xd0\xcf\x11\xe0"
_STREAMS: dict[tuple[bytes, ...], Callable[[io.BytesIO], Any]] = {
    (b"\x1f\x8b",): gzip.open,
    tuple(b"BZh%d1AY" % level for level in range(1, 10)): bz2.open,
    (b"\xfd7zXZ\0",): lzma.open,
}
_PROGRAM_FORMATS = {
    rb"RD[ABX][23]\n|[AX]\n\0\0\0[\2\3]": ("R's .rda or .rds", "In R, use write.csv()"),
    rb"%PDF": ("a PDF document", "Paste its table into a spreadsheet"),
    rb"\{\\rtf": ("an RTF document", "Paste its table into a spreadsheet"),
    rb"MATLAB \d": ("MATLAB's .mat", "In MATLAB, use writetable()"),
    rb"\x80[\2-\5][\x95c\]}(]": ("a Python pickle, which can run code", "In pandas, use to_csv()"),
}
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    ValueError,
    OverflowError,
    RuntimeError,
)
_MOST_LAYERS = 3


def binary_format(data: bytes) -> str | None:
    """The binary format of unpacked bytes, if any. A zip file left by `unpack` is a workbook."""
    if data.startswith((*_ZIP, _OLE)):
        return "xls workbook" if data.startswith(_OLE) else "workbook"
    if re.match(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00", data):
        return "Stata file"
    return "Parquet file" if data.startswith(b"PAR1\x15") else None


def unpack(data: bytes, limits: ReadLimits, log: ReadLog) -> bytes:
    """The workbook or text inside any layers of compression."""
    for _ in range(_MOST_LAYERS + 1):
        try:
            inner = _inner(data, limits, log)
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(
                "The archive or workbook is cut off or damaged. Download or save it again."
            ) from error
        if inner is None:
            _refuse_other_formats(data)
            return data
        limits.check_size(len(inner), "The unpacked file")
        data = inner
    raise InputError("The file holds archives within archives. Unpack it first.")


def _inner(data: bytes, limits: ReadLimits, log: ReadLog) -> bytes | None:
    """The content under one layer of compression, or None if there is no such layer."""
    for magic, opener in _STREAMS.items():
        if data.startswith(magic):
            with opener(io.BytesIO(data)) as stream:
                return bytes(stream.read(limits.max_bytes + 1))
    if not data.startswith(_ZIP):
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        names = {member.filename for member in members}
        if any(member.flag_bits & 1 for member in members):
            raise InputError("The archive is protected by a password. Unpack it first.")
        if any(name.startswith(("word/", "ppt/", "Index/")) for name in names):
            raise InputError("The file is a document, not a workbook. Export its table as CSV.")
        if names & {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}:
            limits.check_size(sum(m.file_size for m in members), "The unpacked workbook")
            if archive.testzip() is not None:  # also catches sizes that were misstated
                raise zipfile.BadZipFile
            return None
        member = _choose_member(members, log)
        limits.check_size(member.file_size, "The unpacked file")
        with archive.open(member) as stream:
            return stream.read(limits.max_bytes + 1)


def _choose_member(members: list[zipfile.ZipInfo], log: ReadLog) -> zipfile.ZipInfo:
    files = {
        member.filename: member
        for member in members
        if member.file_size and not member.filename.rpartition("/")[2].startswith(".")
    }
    if not files:
        raise InputError("The archive is empty. Download it again.")
    if len(files) == 1:
        return next(iter(files.values()))
    wanted = log.options.sheet
    if wanted not in files:
        lack = "" if wanted is None else f", but not {quoted(wanted)}"
        raise AmbiguityError(
            f"The archive holds {len(files)} files{lack}. "
            f"Choose one as the sheet: {quoted_list(files)}.",
            "sheet",
            tuple((name, name) for name in list(files)[:50]),
        )
    log.decide("sheet", wanted, files, "")
    return files[wanted]


def _refuse_other_formats(data: bytes) -> None:
    for start, (name, way_out) in _PROGRAM_FORMATS.items():
        if re.match(start, data):
            raise InputError(f"The file is {name}, and is not read. {way_out} to save it as CSV.")
