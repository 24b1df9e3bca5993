"""The open study, the others that are kept, and files from elsewhere."""

from contextlib import suppress

import streamlit as st

from equipatrol.files.log import installation, log_path, version_of
from equipatrol.files.packing import safe_file_name
from equipatrol.studies.archive import study_from_bytes, study_to_bytes
from equipatrol.studies.study import SUFFIX
from equipatrol.ui.text import plain
from equipatrol.ui.widgets import action, bound, file_key, study_key
from equipatrol.workspace.session import StudySession
from equipatrol.workspace.store import Saved, Workspace


def show_open_study(session: StudySession) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.text_input(
            "Study name", max_chars=120, **bound("study_name", session.name, session.rename)
        )
        st.download_button(
            "Save to a file",
            lambda: study_to_bytes(session.study()),
            safe_file_name(session.name) + SUFFIX,
            type="primary",
            icon=":material/save:",
            on_click="ignore",
        )
    st.caption(
        "One file with the territory, its graph edits, and every scenario with its plans, settings "
        "and seed. It holds counts by area, never incident rows."
    )


def show_file_opener(workspace: Workspace) -> None:
    key = study_key("study_file")

    def open_upload() -> None:
        if upload := st.session_state[key]:
            workspace.add(study_from_bytes(upload.getvalue(), upload.name))
            st.toast(f"Opened {plain(workspace.session.name)}.")

    st.file_uploader(
        f"A study file ({SUFFIX}). It opens as a copy; the study open now is kept.",
        key=key,
        on_change=action(open_upload),
    )


def show_kept_studies(workspace: Workspace) -> None:
    studies = workspace.studies()
    for study in studies:
        _kept_study(workspace, study)
    if not studies:
        st.info("Nothing is kept yet. A study is saved as soon as you change or solve anything.")
    st.caption("They are in this folder, on the computer that runs the dashboard:")
    folder = workspace.folder.parent if workspace.is_account else workspace.folder
    st.code(str(folder), language=None, wrap_lines=True)
    if workspace.is_account:
        st.caption("They belong to your account on this computer, in whichever browser you use.")
    elif st.user.get("login"):
        st.caption("They belong to your login, in whichever browser you use.")
    else:
        st.caption(
            "Only this browser sees them, since the dashboard is shared or was not started by your "
            "account. Save a study to a file before this browser's cookies are cleared."
        )


def show_fault_report() -> None:
    def log() -> bytes:
        with suppress(OSError):
            return log_path().read_bytes()
        return installation().encode()

    st.caption(
        f"This is equipatrol {version_of()}. Send its log with your report. It lists versions and "
        "where the program failed, and none of your data."
    )
    st.download_button(
        "Download the log", log, log_path().name, icon=":material/download:", on_click="ignore"
    )


def _kept_study(workspace: Workspace, study: Saved) -> None:
    is_open, stem = study.path == workspace.session.path, file_key(study.path)
    with st.container(
        border=True, horizontal=True, vertical_alignment="center", key=f"kept_{stem}"
    ):
        st.markdown(
            f"**{plain(study.name)}** {':blue-badge[Open now]' if is_open else ''}  \n"
            f":small[:gray[Saved {study.modified:%Y-%m-%d %H:%M %Z} · {study.size / 1000:,.0f} kB"
            f" · {plain(study.path.name)}]]",
            width="stretch",
        )
        opening = action(workspace.open, study.path)
        st.button("Open", key=f"open_{stem}", disabled=is_open, on_click=opening)
        with st.popover("Delete", key=f"asking_{stem}"):
            st.markdown(f"Delete **{plain(study.name)}** and its scenarios? This cannot be undone.")
            deleting = action(workspace.delete, study.path)
            st.button("Delete for good", key=f"delete_{stem}", type="primary", on_click=deleting)
