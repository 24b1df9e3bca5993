"""Uploaded files, kept in a temporary folder for as long as the browser's session lasts.

An uploader comes back empty after a change of page, so each hands its files over at once.
"""

import re
import shutil
import tempfile
import weakref
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import streamlit as st

from equipatrol.files.companions import completes, main_files
from equipatrol.files.writing import write_files
from equipatrol.ui.text import plain
from equipatrol.ui.widgets import action
from geodata import InputError
from geodata.reading.dataset import Dataset, LayerChoiceError, Source
from geodata.reading.files import read_dataset
from geodata.text import listed

Value = TypeVar("Value")
_LONGEST_STEM = 100


class Uploads:
    """The files of each slot (boundaries, table and so on), and what was worked out from them."""

    def __init__(self) -> None:
        self._root = Path(tempfile.mkdtemp(prefix="equipatrol-"))
        weakref.finalize(self, shutil.rmtree, self._root, ignore_errors=True)
        self._folders: dict[str, Path] = {}
        self._remembered: dict[object, tuple[object, Any]] = {}

    def files(self, slot: str) -> list[Path]:
        return sorted(self._folders[slot].iterdir()) if slot in self._folders else []

    def token(self, slot: str) -> str:
        """Differs for every upload, so that a new file gets new guesses."""
        return self._folders[slot].name if slot in self._folders else ""

    def keep(self, slot: str, sent: Mapping[str, bytes]) -> None:
        """Replace the slot's files, unless these are the missing parts of its layer."""
        files = {_plain_name(name): content for name, content in sent.items()}
        held = self.files(slot)
        if completes(files, (path.name for path in held)):
            files |= {path.name: path.read_bytes() for path in held}
        self.drop(slot)
        self._folders[slot] = Path(tempfile.mkdtemp(dir=self._root))
        write_files(files, self._folders[slot])

    def drop(self, *slots: str) -> None:
        for slot in slots:
            if folder := self._folders.pop(slot, None):
                for path in folder.iterdir():
                    self._remembered.pop(path, None)
                shutil.rmtree(folder, ignore_errors=True)

    def remembered(self, name: object, inputs: object, work: Callable[[], Value]) -> Value:
        """The last answer of this name, or its refusal, while its inputs stay the same."""
        if name not in self._remembered or self._remembered[name][0] != inputs:
            try:
                with st.spinner("Reading and counting…"):
                    self._remembered[name] = (inputs, work())
            except InputError as fault:
                self._remembered[name] = (inputs, fault)
        answer: Value | InputError = self._remembered[name][1]
        if isinstance(answer, InputError):
            raise answer
        return answer

    def read(self, source: Source, wants_shapes: bool) -> Dataset:
        """A `Reader` that reads each upload once."""
        return self.remembered(source.path, source, lambda: read_dataset(source, wants_shapes))


def uploads() -> Uploads:
    if "uploads" not in st.session_state:
        st.session_state.uploads = Uploads()
    found: Uploads = st.session_state.uploads
    return found


def _plain_name(name: str) -> str:
    """A name that stays inside its folder on any system."""
    path = Path(
        re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[/\\]", name)[-1]).strip(" .") or "file"
    )
    stem = path.stem.encode()[:_LONGEST_STEM].decode(errors="ignore")
    device = re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", stem)
    return f"{'_' if device else ''}{stem}{path.suffix[:12]}"


def _require_distinct(names: list[str]) -> None:
    """Two files of one name would be kept as one."""
    kept = [_plain_name(name).casefold() for name in names]
    if twins := [name for name, each in zip(names, kept, strict=True) if kept.count(each) > 1]:
        raise InputError(
            f"Several of these files are called {twins[0]}. Rename them, or upload them in a zip."
        )


def uploader(slot: str, label: str, help_text: str, then: Callable[[], None] | None = None) -> None:
    key = f"upload_{slot}_{uploads().token(slot)}"

    def take() -> None:
        if sent := st.session_state[key]:
            _require_distinct([file.name for file in sent])
            uploads().keep(slot, {file.name: file.getvalue() for file in sent})
            if then:
                then()

    st.file_uploader(
        label, accept_multiple_files=True, key=key, help=help_text, on_change=action(take)
    )


def file_input(
    slot: str, label: str, help_text: str, *, wants_shapes: bool = False
) -> tuple[Source, Dataset] | None:
    """An uploader, then a choice of file and layer where there are several. None until read."""
    sources = {source.path.name: source for source in files_input(slot, label, help_text)}
    if not sources:
        return None
    name = next(iter(sources))
    if len(sources) > 1:
        key = f"file_{uploads().token(slot)}"
        name = st.selectbox("File", sources, key=key, persist_state="session")
    source = _with_layer(sources[name], wants_shapes)
    return source, uploads().read(source, wants_shapes)


def files_input(slot: str, label: str, help_text: str) -> list[Source]:
    """An uploader, and every main file that it was given, unread."""
    uploader(slot, label, help_text)
    files = uploads().files(slot)
    if not files:
        return []
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/description: {plain(listed(path.name for path in files))}")
        st.button(
            "Remove", key=f"remove_{slot}", type="tertiary", on_click=uploads().drop, args=(slot,)
        )
    encoding, decimal = st.session_state.get("encoding"), st.session_state.get("decimal")
    return [Source(path, None, encoding or None, decimal) for path in main_files(files)]


def _with_layer(source: Source, wants_shapes: bool) -> Source:
    def layers() -> list[str]:
        try:
            uploads().read(source, wants_shapes)
        except LayerChoiceError as question:
            return question.choices
        return []

    key = f"layer_{source.path.parent.name}_{source.path.name}"
    choices = uploads().remembered(key, source, layers)
    if not choices:
        return source
    return replace(
        source, layer=st.selectbox("Layer or sheet", choices, key=key, persist_state="session")
    )
