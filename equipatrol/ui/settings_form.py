"""The settings of the next solve: three in view, the rest folded away."""

from typing import Any

import streamlit as st

from equipatrol.display.wording import HELP
from equipatrol.planning.sector_names import matching_current
from equipatrol.ui.text import plain
from equipatrol.ui.widgets import bound
from equipatrol.workspace.session import StudySession

_METHODS = {
    "search": "Search: seconds, with a proved gap",
    "exact": "Exact: the paper's MIP on CBC",
}


def setting(session: StudySession, name: str) -> dict[str, Any]:
    """Ties a widget to the setting of that name."""
    value = getattr(session.choices.settings, name)
    return bound(name, value, lambda new: session.choose(**{name: new}))


def main_settings(session: StudySession) -> None:
    st.slider(
        "Sectors (K)",
        1,
        _most_sectors(session),
        help=plain(HELP["sectors"]),
        **_sectors(session, "k"),
    )
    shifts = list(session.territory.risk.columns)
    tie = bound(
        "shift",
        session.choices.settings.shift,
        lambda new: session.choose(shift=new, shift_minutes=None),
    )
    if len(shifts) > 1:
        st.select_slider("Shift", shifts, format_func=plain, **tie)
    else:
        st.selectbox("Shift", shifts, help="This territory has risk for one shift.", **tie)
    balance_slider(session)


def balance_slider(session: StudySession) -> None:
    hint = f"{HELP['lambda']} The plan shown follows at once, with no new solve."
    fraction_slider(session, "lambda_", "Balance (λ): 0 for groups, 1 for places", hint)


def fraction_slider(session: StudySession, name: str, label: str, hint: str) -> None:
    value = float(getattr(session.choices.settings, name))
    tie = bound(name, value, lambda new: session.choose(**{name: round(new, 4)}))
    st.slider(label, 0.0, 1.0, step=0.05, help=plain(hint), **tie)


def more_settings(session: StudySession) -> None:
    _time_settings(session)
    st.number_input(
        "Number of sectors",
        min_value=1,
        help="The same K as the slider's, for a number beyond its end.",
        **_sectors(session, "typed_k"),
    )
    if session.territory.current:
        st.selectbox(
            "Sectors in use",
            list(session.territory.current),
            help="What plans are compared with. Choosing K picks the nearest in size.",
            **setting(session, "current"),
        )
    st.radio(
        "Method",
        _METHODS,
        format_func=_METHODS.__getitem__,
        help="Exact starts from the search's plan and tries to prove the optimum. It closes only "
        "small territories, so give it a time budget.",
        **setting(session, "method"),
    )
    st.number_input(
        "Seed",
        0,
        2**31 - 1,
        help="With no time budget, the same seed gives the same plan.",
        **setting(session, "seed"),
    )


def _time_settings(session: StudySession) -> None:
    settings = session.choices.settings
    own = float(session.territory.shift_minutes[settings.shift])
    length = own if settings.shift_minutes is None else float(settings.shift_minutes)

    def set_length(minutes: float) -> None:
        session.choose(shift_minutes=None if minutes == own else minutes)

    st.number_input(
        "Shift length (minutes)",
        min_value=0.0,
        step=30.0,
        format="%g",
        help=f"This shift's own length is {own:g} minutes.",
        **bound("shift_minutes", length, set_length),
    )
    st.number_input(
        "Speed (metres a minute)",
        min_value=0.0,
        step=10.0,
        format="%g",
        help="100 is a brisk walk, 6 km/h. 500 is a car in a city, 30 km/h.",
        **setting(session, "speed"),
    )
    st.number_input(
        "Time budget (seconds)",
        min_value=0.0,
        value=None,
        step=5.0,
        format="%g",
        placeholder="Until it stops improving",
        help="Leave it empty to search until the plan stops improving, which takes minutes on a "
        "city. The same seed then gives the same plan.",
        **bound(
            "time_limit", settings.time_limit, lambda new: session.choose(time_limit=new or None)
        ),
    )


def _sectors(session: StudySession, key: str) -> dict[str, Any]:
    def set_sectors(count: int) -> None:
        session.choose(sectors=count, current=matching_current(session.territory, count))

    return bound(key, session.choices.settings.sectors, set_sectors)


def _most_sectors(session: StudySession) -> int:
    """Far enough for any likely staffing, and short enough to pick one number."""
    areas = len(session.territory.shapes)
    likely = max(
        20, min(areas // 20, 200), *(2 * len(s) for s in session.territory.current.values())
    )
    return max(2, min(areas, likely), session.choices.settings.sectors)
