"""Writing files so that an interruption never leaves half of one."""

import os
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from geodata import InputError


def write_atomically(path: Path, content: bytes) -> None:
    """Afterwards `path` holds all of `content`, or what it held before."""
    draft = path.parent / f".{uuid.uuid4().hex}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Close the file if another program has it "
            "open, or choose a folder that you can write to and that has room."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_files(files: Mapping[str, bytes], folder: Path) -> None:
    for name, content in files.items():
        write_atomically(folder / name, content)
