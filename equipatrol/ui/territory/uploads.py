"""Uploaders, and the choices that go with their files.

An uploader comes back empty after a change of page, so each hands its files over at once.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from equipatrol.files.companions import main_files
from equipatrol.ui import state
from equipatrol.ui.text import plain
from equipatrol.ui.widgets import action
from equipatrol.workspace.uploaded import Uploads, require_distinct, uploads_of
from geodata import InputError
from geodata.reading.dataset import Dataset, LayerChoiceError, Source
from geodata.text import listed


def uploads() -> Uploads:
    """The owner's, so that they outlast a reload and a lost connection."""
    return uploads_of(state.workspace().folder, lambda: st.spinner("Reading and counting…"))


def kept_choice(key: str) -> dict[str, Any]:
    """Arguments that make a widget keep its value for as long as the uploads are kept."""
    choices, known = uploads().choices, st.session_state.setdefault("known_choices", {})
    if key in st.session_state and (key not in known or known[key] != st.session_state[key]):
        choices[key] = st.session_state[key]
    elif key in choices and (key not in known or known[key] != choices[key]):
        st.session_state[key] = choices[key]  # After a reload, or a change in another tab.
    if key in st.session_state:
        known[key] = st.session_state[key]
    return {"key": key, "persist_state": "session"}


def uploader(slot: str, label: str, help_text: str, then: Callable[[], None] | None = None) -> None:
    key = f"upload_{slot}_{uploads().token(slot)}"

    def take() -> None:
        if sent := st.session_state[key]:
            require_distinct([file.name for file in sent])
            uploads().keep(slot, {file.name: file.getvalue() for file in sent})
            _forget([file.file_id for file in sent])
            if then:
                then()

    st.file_uploader(
        label, accept_multiple_files=True, key=key, help=help_text, on_change=action(take)
    )


def _forget(file_ids: list[str]) -> None:
    """Streamlit would keep its own copies in memory until it drops the session."""
    context = get_script_run_ctx()
    if context and (remove := getattr(context.uploaded_file_mgr, "remove_file", None)):
        for file_id in file_ids:
            remove(context.session_id, file_id)


def file_input(
    slot: str, label: str, help_text: str, *, wants_shapes: bool = False
) -> tuple[Source, Dataset] | None:
    """An uploader, then a choice of file and layer where there are several. None until read."""
    sources = files_input(slot, label, help_text)
    if not sources:
        return None
    source = _with_layer(chosen_file(slot, sources), wants_shapes)
    return source, uploads().read(source, wants_shapes)


def chosen_file(slot: str, sources: Sequence[Source]) -> Source:
    """Of several, none is taken unasked."""
    if len(sources) == 1:
        return sources[0]
    by_name = {source.path.name: source for source in sources}
    key = f"file_{uploads().token(slot)}"
    name = st.selectbox("File", by_name, index=None, placeholder="Choose", **kept_choice(key))
    if name is None:
        raise InputError(f"This step reads one file. Choose one of: {listed(by_name, 20)}.")
    return by_name[name]


def layer_input(choices: Sequence[str], key: str) -> str | None:
    """None until one is chosen, so that reading the file asks again."""
    return st.selectbox("Layer or sheet", choices, None, placeholder="Choose", **kept_choice(key))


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
    encoding, decimal = uploads().choices.get("encoding"), uploads().choices.get("decimal")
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
    return replace(source, layer=layer_input(choices, key))
