"""A folder of studies for each owner: this account, a person behind a login, or a browser."""

import hashlib
import json
import secrets
import threading
from contextlib import suppress
from datetime import datetime
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from equipatrol.files.folders import data_folder
from equipatrol.files.held import remove_folder, retried
from equipatrol.files.writing import write_atomically
from equipatrol.jobs.end_message import EndMessage
from equipatrol.studies import Study
from equipatrol.studies.saving import study_name
from equipatrol.studies.study import SUFFIX
from equipatrol.workspace.session import StudySession
from geodata import InputError, Territory, schematic_madrid

_ACCOUNT = "account"
_APART = "apart"
"""A file that marks a folder as someone's other than this account's."""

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
    def __init__(self, folder: Path, *, is_account: bool = False) -> None:
        """The account's also has the studies beside its folder that earlier browsers made."""
        self.folder = folder
        self.is_account = is_account
        self._index_path = folder / "workspace.json"
        self._index = self._read_index()
        self.session = self._last_session()

    @property
    def basemap(self) -> bool:
        return bool(self._index.get("basemap", True))

    def set_basemap(self, shown: bool) -> None:
        self._remember(basemap=shown)

    def studies(self) -> list[Saved]:
        """The latest first."""
        saved = []
        for path in (path for folder in self._folders() for path in folder.glob(f"*{SUFFIX}")):
            with suppress(FileNotFoundError):
                stat = path.stat()
                saved.append(_described(path, stat.st_mtime, stat.st_size))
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
        old.refresh()
        unused = not (old.scenarios or old.job or self.session.save_fault)
        if unused and _is_revision(old.territory, territory):
            self.delete(old.path)

    def delete(self, path: Path) -> None:
        with _lock:
            _unlink(path)
            if session := _sessions.pop(path, None):
                session.discard()
                _unlink(path)  # Its job may have saved it again meanwhile.
            remove_folder(path.with_suffix(".job"))
            with suppress(OSError):
                path.with_suffix(".lock").unlink()
            if path == self.session.path:
                self.session = self._new_session(Study(built_in_territory()))
            self._switch_to(self.session)

    def _switch_to(self, session: StudySession) -> None:
        with _lock:
            self.session = session
            self._remember(open=session.path.name, open_in=session.path.parent.name)

    def _folders(self) -> list[Path]:
        """Nothing is moved, so that a server started once by hand takes nobody's work away."""
        beside = self.folder.parent.glob("*/") if self.is_account else ()
        return list({self.folder, *(each for each in beside if not (each / _APART).exists())})

    def _new_session(self, study: Study, name: str = "") -> StudySession:
        path = self.folder / (name or f"study-{secrets.token_hex(4)}{SUFFIX}")
        session = _sessions[path] = StudySession(path, study)
        return session

    def _last_session(self) -> StudySession:
        """A first visit gets the built-in territory, and writes nothing until it changes."""
        folders = {folder.name: folder for folder in self._folders()}
        folder = folders.get(self._index.get("open_in", ""), self.folder)
        path = folder / Path(self._index.get("open", f"first{SUFFIX}")).name
        if "open" not in self._index and not path.exists() and (found := self.studies()):
            path = found[0].path
            self._remember(open=path.name, open_in=path.parent.name)
        if not path.exists():
            return self._new_session(Study(built_in_territory()), path.name)
        try:
            return _session_at(path)
        except InputError as fault:
            session = self._new_session(Study(built_in_territory()))
            session.end_message = EndMessage(
                "error", f"Your last study could not be opened. {fault}"
            )
            self._remember(open=session.path.name, open_in=self.folder.name)
            return session

    def _read_index(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self._index_path.read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def _remember(self, **entries: Any) -> None:
        # A folder that cannot be written is reported where it matters: on saving the study.
        with _lock, suppress(OSError, InputError):
            self._index |= self._read_index() | entries
            write_atomically(self._index_path, json.dumps(self._index).encode())


def workspace_for(owner: str) -> Workspace:
    """That of a login or a browser, which nobody else sees."""
    folder = _folder_of(owner)
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / _APART).touch()
    return _workspace_at(folder)


def account_workspace(browser: str) -> Workspace:
    """That of the account that runs the dashboard. `browser` has shown itself to be its own."""
    with suppress(OSError):
        (_folder_of(browser) / _APART).unlink()
    return _workspace_at(_root() / _ACCOUNT)


def _root() -> Path:
    return data_folder() / "studies"


def _folder_of(owner: str) -> Path:
    """Named by a hash, so no `owner` is a path and no folder name is a key."""
    return _root() / hashlib.sha256(owner.encode()).hexdigest()[:24]


def _workspace_at(folder: Path) -> Workspace:
    with _lock:
        if (workspace := _workspaces.get(folder)) is None:
            workspace = _workspaces[folder] = Workspace(folder, is_account=folder.name == _ACCOUNT)
        return workspace


def _session_at(path: Path) -> StudySession:
    with _lock:
        if (session := _sessions.get(path)) is None:
            session = _sessions[path] = StudySession(path)
        return session


@lru_cache(maxsize=1024)
def _described(path: Path, timestamp: float, size: int) -> Saved:
    return Saved(path, study_name(path), datetime.fromtimestamp(timestamp).astimezone(), size)


def _unlink(path: Path) -> None:
    try:
        retried(lambda: path.unlink(missing_ok=True))
    except OSError as error:
        raise InputError(
            f"Cannot delete {path}: {error.strerror}. Close the program that has it open."
        ) from error


def _is_revision(old: Territory, new: Territory) -> bool:
    """The same data, with other changes to its graph."""
    common = old.shapes.index.intersection(new.shapes.index)
    return (
        old.name == new.name
        and old.edits != new.edits
        and old.risk.loc[common].equals(new.risk.loc[common])
        and old.population.loc[common].equals(new.population.loc[common])
    )
