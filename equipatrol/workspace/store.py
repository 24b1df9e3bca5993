"""A folder of studies for each browser, or for each person behind a login."""

import hashlib
import json
import secrets
import shutil
import threading
from contextlib import suppress
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from equipatrol.files.folders import data_folder
from equipatrol.files.writing import write_atomically
from equipatrol.jobs.end_message import EndMessage
from equipatrol.studies import Study, open_study
from equipatrol.studies.study import SUFFIX
from equipatrol.workspace.session import StudySession
from geodata import InputError, Territory, schematic_madrid

_lock = threading.RLock()
# One object a folder and a file, so that two tabs, or a tab and a job, never save over each other.
_workspaces: WeakValueDictionary[Path, "Workspace"] = WeakValueDictionary()
_sessions: WeakValueDictionary[Path, StudySession] = WeakValueDictionary()

built_in_territory = cache(schematic_madrid)


class Saved(NamedTuple):
    path: Path
    name: str
    modified: datetime
    size: int


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._index_path = folder / "workspace.json"
        self._index = self._read_index()
        self.session = self._last_session()

    @property
    def basemap(self) -> bool:
        return bool(self._index.get("basemap", True))

    def set_basemap(self, shown: bool) -> None:
        self._remember(basemap=shown)

    def studies(self) -> list[Saved]:
        """The latest first. Only the index is read for names, since a study may be large."""
        names = self._index.get("names", {}) | {self.session.path.name: self.session.name}
        files = {path: path.stat() for path in self.folder.glob(f"*{SUFFIX}")}
        saved = [
            Saved(path, names.get(path.name, path.stem), _modified(stat.st_mtime), stat.st_size)
            for path, stat in files.items()
        ]
        return sorted(saved, key=lambda study: study.modified, reverse=True)

    def open(self, path: Path) -> None:
        self._switch_to(_session_at(path))

    def add(self, study: Study) -> None:
        session = self._new_session(study)
        session.save()
        self._switch_to(session)

    def set_territory(self, territory: Territory) -> None:
        """Start a study. The open one is kept, unless this revises a territory not yet used."""
        old = self.session
        if territory is old.territory:
            return
        self.add(Study(territory))
        unused = not (old.scenarios or old.job or self.session.save_fault)
        if unused and _is_revision(old.territory, territory):
            self.delete(old.path)

    def delete(self, path: Path) -> None:
        with _lock:
            if session := _sessions.pop(path, None):
                session.discard()
            path.unlink(missing_ok=True)
            shutil.rmtree(path.with_suffix(".job"), ignore_errors=True)
            if path == self.session.path:
                self.session = self._new_session(Study(built_in_territory()))
            self._switch_to(self.session)

    def _switch_to(self, session: StudySession) -> None:
        with _lock:
            names = {study.path.name: study.name for study in self.studies()}
            self.session = session
            self._remember(open=session.path.name, names=names)

    def _new_session(self, study: Study, name: str = "") -> StudySession:
        path = self.folder / (name or f"study-{secrets.token_hex(4)}{SUFFIX}")
        session = _sessions[path] = StudySession(path, study)
        return session

    def _last_session(self) -> StudySession:
        """A first visit gets the built-in territory, and writes nothing until it changes."""
        path = self.folder / Path(self._index.get("open", f"first{SUFFIX}")).name
        if not path.exists():
            return self._new_session(Study(built_in_territory()), path.name)
        try:
            return _session_at(path)
        except InputError as fault:
            session = self._new_session(Study(built_in_territory()))
            session.end_message = EndMessage(
                "error", f"Your last study could not be opened. {fault}"
            )
            self._remember(open=session.path.name)
            return session

    def _read_index(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self._index_path.read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def _remember(self, **entries: Any) -> None:
        # A folder that cannot be written is reported where it matters: on saving the study.
        with _lock, suppress(OSError, InputError):
            self._index |= entries
            write_atomically(self._index_path, json.dumps(self._index).encode())


def workspace_for(owner: str) -> Workspace:
    """The folder is named by a hash, so no `owner` is a path and no folder name is a key."""
    folder = data_folder() / "studies" / hashlib.sha256(owner.encode()).hexdigest()[:24]
    with _lock:
        if (workspace := _workspaces.get(folder)) is None:
            workspace = _workspaces[folder] = Workspace(folder)
        return workspace


def _session_at(path: Path) -> StudySession:
    with _lock:
        if (session := _sessions.get(path)) is None:
            session = _sessions[path] = StudySession(path, open_study(path))
        return session


def _modified(timestamp: float) -> datetime:
    return datetime.fromtimestamp(timestamp).astimezone()


def _is_revision(old: Territory, new: Territory) -> bool:
    """The same data, with other changes to its graph."""
    common = old.shapes.index.intersection(new.shapes.index)
    return (
        old.name == new.name
        and old.edits != new.edits
        and old.risk.loc[common].equals(new.risk.loc[common])
        and old.population.loc[common].equals(new.population.loc[common])
    )
