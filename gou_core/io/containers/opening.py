"""From the bytes of any file to its sheets."""

import re

from gou_core.errors import InputError
from gou_core.io.cells.grid import without_marks
from gou_core.io.containers.decoding import decode
from gou_core.io.containers.delimited import split_text
from gou_core.io.containers.markup import is_markup, read_markup
from gou_core.io.containers.records import is_json, is_xml, read_json, read_xml
from gou_core.io.containers.unpacking import binary_format, unpack
from gou_core.io.containers.workbooks import Sheet, read_workbook
from gou_core.io.limits import ReadLimits
from gou_core.io.read_log import ReadLog

_AROUND_JSON = re.compile(r"^[ \t]*(?:```|//).*$", re.MULTILINE)  # a Markdown fence, or a comment


def open_sheets(data: bytes, limits: ReadLimits, log: ReadLog) -> list[Sheet]:
    """The file's sheets. A format that holds only one table gives one sheet, with no name."""
    limits.check_size(len(data))
    data = unpack(bytes(data), limits, log)
    if kind := binary_format(data):
        return read_workbook(data, kind, limits)
    text = without_marks(decode(data, log))
    if is_json(_AROUND_JSON.sub("", text[:4096])):
        return read_json(_AROUND_JSON.sub("", text), limits)
    if is_xml(text):
        return read_xml(text, limits)
    if is_markup(text):
        return read_markup(text, limits)
    _check_text(text, limits)
    return [Sheet("", split_text(text, log), open_line=text[text.rfind("\n") + 1 :])]


def _check_text(text: str, limits: ReadLimits) -> None:
    if not re.search(r'[^\s,;|"]', text):
        raise InputError("The file is empty. Download or export it again.")
    if text.startswith("version https://git-lfs"):
        raise InputError("The file is a Git LFS pointer, not the data. Download the raw file.")
    limits.check_rows(text.count("\n"))
