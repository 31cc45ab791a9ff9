"""The two flask-caching backends: a private folder, and Redis. Both hold bytes, never pickles."""

import getpass
import math
import os
import re
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import platformdirs
from cachelib.serializers import BaseSerializer
from flask import Flask
from flask_caching import Cache
from flask_caching.backends.rediscache import RedisCache

from callbacks.runtime.config import MB, Config
from callbacks.runtime.memory import Memory

REDIS_TIMEOUTS = {"socket_timeout": 5, "socket_connect_timeout": 2}

_CACHE_FILE = re.compile(r"[0-9a-f]{64}|tmp.*\.__wz_cache")
_MOST_IN_MEMORY = 256 * MB


class _Bytes(BaseSerializer):
    def dump(self, value: Any, f: IO[bytes], protocol: int = 0) -> None:
        f.write(value)

    def load(self, f: IO[bytes]) -> Any:
        return f.read()

    def dumps(self, value: Any, protocol: int = 0) -> Any:
        return value

    def loads(self, bvalue: Any) -> Any:
        return bvalue


def _backend(**config: Any) -> Any:
    app = Flask(__name__)
    cache = Cache(app, with_jinja2_ext=False, config={"CACHE_SERIALIZER": _Bytes(), **config})
    with app.app_context():
        return cache.cache


class AtomicRedis(RedisCache):
    def add(self, key: str, value: Any, timeout: Any = None) -> bool:
        """In one command. cachelib sends two, and a failure between them leaves a key for ever."""
        return bool(self._write_client.set(f"{self.key_prefix}{key}", value, nx=True, ex=timeout))


def redis_backend(url: str) -> Any:
    return _backend(
        CACHE_TYPE=f"{__name__}.{AtomicRedis.__name__}",
        CACHE_REDIS_URL=url,
        CACHE_KEY_PREFIX="gou:",
        CACHE_OPTIONS=dict(REDIS_TIMEOUTS),
    )


class FolderBackend:
    """Files in a folder that only this user can open. What cannot be written stays in memory."""

    def __init__(self, config: Config) -> None:
        base = Path(config.cache_dir or platformdirs.user_cache_dir("gou-changepoints"))
        self.folder = base / f"user-{os.getuid() if hasattr(os, 'getuid') else getpass.getuser()}"
        self._capacity = config.cache_mb * MB
        self._lifetime = config.cache_seconds
        self._overflow = Memory(min(self._capacity, _MOST_IN_MEMORY))
        self._cache: Any = None
        self._unswept = 0
        self._sweeping = threading.Lock()

    def get(self, key: str) -> Any:
        kept, files = self._overflow.get(key), self._files()
        return files.get(key) if kept is None and files else kept

    def set(self, key: str, value: bytes, timeout: int) -> bool:
        files = self._files()
        if files and os.access(self.folder, os.W_OK) and files.set(key, value, timeout):
            self._overflow.delete(key)
            self._unswept += len(value)
            if self._unswept > self._capacity / 20:
                self.sweep()
            return True
        # cachelib leaves its draft behind, which may be part of an upload that Delete cannot find.
        with suppress(OSError):
            for draft in self.folder.glob("tmp*.__wz_cache") if files else ():
                draft.unlink(missing_ok=True)
        return self._overflow.set(key, value, timeout)

    def delete(self, key: str) -> bool:
        files = self._files()
        return self._overflow.delete(key) and (not files or bool(files.delete(key)))

    def sweep(self) -> None:
        """Remove what is too old, then the oldest until the rest fits."""
        self._overflow.sweep()
        if not self._files():
            return
        with self._sweeping:
            self._unswept, found = 0, []
            with suppress(OSError):
                for path in self.folder.iterdir():
                    with suppress(OSError):
                        if _CACHE_FILE.fullmatch(path.name):
                            status = path.stat()
                            found.append((status.st_mtime, status.st_size, path))
            kept = 0
            for written, size, path in sorted(found, reverse=True):
                kept += size
                abandoned = path.name.startswith("tmp") and time.time() - written > 60
                if abandoned or kept > self._capacity or self._is_too_old(path, written):
                    with suppress(OSError):
                        path.unlink()

    def _is_too_old(self, path: Path, written: float) -> bool:
        """By today's setting, or by the time of expiry with which cachelib begins each file."""
        expiry = 0
        with suppress(OSError), path.open("rb") as file:
            expiry = int.from_bytes(file.read(4), sys.byteorder)
        return time.time() > min(written + self._lifetime, expiry or math.inf)

    def _files(self) -> Any:
        """The file cache, or None while its folder is unusable. Someone may have removed it."""
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            status = self.folder.lstat()
            if hasattr(os, "getuid"):
                if status.st_uid != os.getuid() or self.folder.is_symlink():
                    return None
                if status.st_mode & 0o077:
                    self.folder.chmod(status.st_mode & 0o700)
            if not os.access(self.folder, os.R_OK | os.X_OK):
                return None
            self._cache = self._cache or _backend(
                CACHE_TYPE="FileSystemCache", CACHE_DIR=str(self.folder), CACHE_THRESHOLD=0
            )
        except OSError:
            return None
        return self._cache
