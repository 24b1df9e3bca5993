"""Each owner's uploaded files, which may hold incident rows, and when they are deleted."""

import re
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from equipatrol.files.companions import completes
from equipatrol.files.held import remove_folder, retried
from equipatrol.files.memory import NO_MEMORY
from equipatrol.files.packing import WINDOWS_DEVICES
from equipatrol.files.scratch import clear_leftovers, new_scratch_folder
from equipatrol.files.writing import write_files
from geodata import InputError
from geodata.reading.dataset import Dataset, Source
from geodata.reading.files import read_dataset

Value = TypeVar("Value")
Waiting: TypeAlias = Callable[[], AbstractContextManager[Any]]
KEEP_HOURS = 24
_LOOK_EVERY_SECONDS = 60
_LONGEST_STEM = 100


class Uploads:
    """The files of each slot (boundaries, table and so on), and what was worked out from them.

    choices: the values of the import's widgets, by key.
    territory_token: that of the boundaries, where they are the territory in use.
    expired: an unfinished import was deleted for its age.
    """

    def __init__(self, waiting: Waiting = nullcontext) -> None:
        """`waiting` shows that work is going on."""
        self.choices: dict[str, Any] = {}
        self.importing = self.expired = False
        self.territory_token: str | None = None
        self._last_used: dict[str, float] = {}
        self._waiting = waiting
        self._files: dict[str, list[Path]] = {}
        self._remembered: dict[object, tuple[object, Any]] = {}

    def files(self, slot: str) -> list[Path]:
        self._last_used[slot] = time.time()
        return list(self._files.get(slot, []))

    def renew(self) -> None:
        """Count every slot as used now."""
        self._last_used = dict.fromkeys(self._files, time.time())

    def token(self, slot: str) -> str:
        """Differs for every upload, so that a new file gets new guesses."""
        return files[0].parent.name if (files := self._files.get(slot)) else ""

    def keep(self, slot: str, sent: Mapping[str, bytes]) -> None:
        """Replace the slot's files, unless these are the missing parts of its layer."""
        files = {_plain_name(name): content for name, content in sent.items()}
        held = [path for path in self.files(slot) if path.exists()]
        if completes(files, (path.name for path in held)):
            files |= {path.name: retried(path.read_bytes) for path in held}
        folder = new_scratch_folder()
        try:
            write_files(files, folder)
        except InputError:
            remove_folder(folder)
            raise
        self.drop(slot)
        self._files[slot] = sorted(folder / name for name in files)

    def drop(self, *slots: str) -> None:
        for slot in slots:
            if files := self._files.pop(slot, None):
                for path in files:
                    self._remembered.pop(path, None)
                remove_folder(files[0].parent)

    def clear(self) -> None:
        """End the import. Nothing of any file stays, on disk or in memory."""
        self.importing = False
        self.drop(*self._files)
        self._remembered = {}
        # Another period's file is most likely written as this import's were.
        self.choices = {k: v for k, v in self.choices.items() if k in ("decimal", "encoding")}

    def expire(self) -> None:
        """By the calendar's clock, which runs on while a laptop sleeps."""
        since = time.time() - KEEP_HOURS * 3600
        old = [slot for slot, used in list(self._last_used.items()) if used < since]
        if self._files.keys() & old:
            self.drop(*old)
            self._remembered = {}
            if not self._files:
                self.expired = self.importing
                self.clear()

    def remembered(self, name: object, inputs: object, work: Callable[[], Value]) -> Value:
        """The last answer of this name, or its refusal, while its inputs stay the same."""
        known = self._remembered.get(name)
        if known is None or known[0] != inputs:
            try:
                with self._waiting():
                    known = self._remembered[name] = (inputs, work())
            except InputError as fault:
                known = self._remembered[name] = (inputs, fault)
            except MemoryError as error:  # Not remembered: there may be more by the next try.
                raise InputError(NO_MEMORY) from error
        answer: Value | InputError = known[1]
        if isinstance(answer, InputError):
            raise answer
        return answer

    def read(self, source: Source, wants_shapes: bool) -> Dataset:
        """A `Reader` that reads each upload once."""
        return self.remembered(source.path, source, lambda: read_dataset(source, wants_shapes))


_by_owner: dict[Path, Uploads] = {}


def uploads_of(owner: Path, waiting: Waiting = nullcontext) -> Uploads:
    return _by_owner.setdefault(owner, Uploads(waiting))


def keep_deleting_old_uploads() -> None:
    """From now on, whether or not any page is open."""

    def delete() -> None:
        while True:
            clear_leftovers(KEEP_HOURS * 3600)
            for uploads in list(_by_owner.values()):
                uploads.expire()
            time.sleep(_LOOK_EVERY_SECONDS)

    threading.Thread(target=delete, name="old uploads", daemon=True).start()


def require_distinct(names: list[str]) -> None:
    """Two files of one name would be kept as one."""
    kept = [_plain_name(name).casefold() for name in names]
    if twins := [name for name, each in zip(names, kept, strict=True) if kept.count(each) > 1]:
        raise InputError(
            f"Several of these files are called {twins[0]}. Rename them, or upload them in a zip."
        )


def _plain_name(name: str) -> str:
    """A name that stays inside its folder on any system."""
    path = Path(
        re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[/\\]", name)[-1]).strip(" .") or "file"
    )
    stem = path.stem.encode()[:_LONGEST_STEM].decode(errors="ignore")
    return f"{'_' if WINDOWS_DEVICES.match(stem) else ''}{stem}{path.suffix[:12]}"
