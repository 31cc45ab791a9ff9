"""Writing a file so that a failure never leaves half of one."""

import os
import re
import secrets
from contextlib import suppress
from pathlib import Path

from gou_core.errors import InputError

PathLike = str | os.PathLike[str]


def write_atomically(path: PathLike, content: bytes) -> None:
    target = Path(path).expanduser()
    draft = None
    try:
        if target.exists() and not target.is_file():  # a device or pipe must not be replaced
            target.write_bytes(content)
            return
        target = target.resolve()
        draft = target.with_name(f".gou-{secrets.token_hex(8)}.tmp")
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{str(path)!r} cannot be written: {error.strerror}. Choose another name or folder."
        ) from error
    finally:
        with suppress(OSError):
            if draft:
                draft.unlink()


def safe_stem(name: str) -> str:
    """Letters and digits of a user's file name, for naming a download."""
    stem = re.sub(r"(\.gou\.json|\.\w{1,4})$", "", re.split(r"[/\\]", name)[-1])
    return re.sub(r"\W+", "-", stem).strip("-")[:40] or "series"
