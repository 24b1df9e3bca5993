"""Which work this browser sees."""

import re
import secrets

import streamlit as st

from equipatrol.workspace.session import StudySession
from equipatrol.workspace.store import Workspace, workspace_for
from geodata import Territory

_COOKIE = "equipatrol_browser"
_LONGEST_COOKIE_SECONDS = 400 * 24 * 3600


def workspace() -> Workspace:
    """That of the person logged in, where a proxy names one; otherwise this browser's."""
    if "workspace" not in st.session_state:
        login = st.user.get("login")
        st.session_state.workspace = workspace_for(f"login {login}" if login else _browser_key())
    found: Workspace = st.session_state.workspace
    return found


def session() -> StudySession:
    return workspace().session


def territory() -> Territory:
    return session().territory


def set_territory(territory: Territory) -> None:
    workspace().set_territory(territory)


def cookie_script() -> str:
    """Streamlit reads cookies but cannot set them. Each visit renews this one."""
    cookie = f"{_COOKIE}={_browser_key()}; path=/; max-age={_LONGEST_COOKIE_SECONDS}; samesite=lax"
    secure = '(location.protocol === "https:" ? "; secure" : "")'
    return f'<script>document.cookie = "{cookie}" + {secure}</script>'


def _browser_key() -> str:
    if "browser_key" not in st.session_state:
        sent = str(st.context.cookies.get(_COOKIE))
        is_ours = re.fullmatch(r"[0-9a-f]{32}", sent)
        st.session_state.browser_key = sent if is_ours else secrets.token_hex(16)
    return str(st.session_state.browser_key)
