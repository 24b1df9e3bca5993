"""A temporary folder for each process, which the next start clears if that process is killed."""

import atexit
import os
import re
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil
from filelock import BaseFileLock

from equipatrol.files.held import remove_folder
from equipatrol.files.locks import try_lock
from geodata.temporary import FOLDER_NAME

_PREFIX = "equipatrol-uploads-"
_LOCK = "in-use"
# Release 0.1.0 left folders like these, with no lock to tell whether they are in use.
_UNLOCKED_NAME = re.compile(r"equipatrol-[a-z0-9_]{8}")
_UNLOCKED_PART = re.compile(r"tmp[a-z0-9_]{8}")


def new_scratch_folder() -> Path:
    """Only this account can read it."""
    if not _own_root().exists():  # The system clears temporary folders too.
        _own_root.cache_clear()
    return Path(tempfile.mkdtemp(dir=_own_root()))


def clear_leftovers(unlocked_seconds: float) -> None:
    """Delete the folders of dead processes, and those with no lock once they are so old."""
    for folder in Path(tempfile.gettempdir()).glob("equipatrol-*"):
        with suppress(OSError):
            if _is_ours(folder) and _is_left_over(folder, unlocked_seconds):
                remove_folder(folder)


@cache
def _own_root() -> Path:
    root = Path(tempfile.mkdtemp(prefix=_PREFIX))
    atexit.register(_remove, root, try_lock(root / _LOCK))
    return root


def _remove(root: Path, lock: BaseFileLock | None) -> None:
    if lock:
        lock.release()
    remove_folder(root)


def _is_ours(folder: Path) -> bool:
    is_owned = not hasattr(os, "getuid") or folder.stat().st_uid == os.getuid()
    return is_owned and folder.is_dir() and not folder.is_symlink()


def _is_left_over(folder: Path, unlocked_seconds: float) -> bool:
    parts = [part.name for part in folder.iterdir()]
    is_old = time.time() - folder.stat().st_mtime > unlocked_seconds
    if named := FOLDER_NAME.fullmatch(folder.name):
        return is_old or not psutil.pid_exists(int(named[1]))
    if not folder.name.startswith(_PREFIX):
        is_uploads = _UNLOCKED_NAME.fullmatch(folder.name) and parts
        return bool(is_old and is_uploads and all(map(_UNLOCKED_PART.fullmatch, parts)))
    # One with no files yet may be about to be locked.
    if not (is_old or set(parts) - {_LOCK}) or (lock := try_lock(folder / _LOCK)) is None:
        return False
    lock.release()
    return True
