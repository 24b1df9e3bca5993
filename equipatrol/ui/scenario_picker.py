"""Which scenario the pages show."""

import streamlit as st

from equipatrol.model.result import Result
from equipatrol.model.scenario import Scenario
from equipatrol.ui import state
from equipatrol.ui.shell import link_to
from equipatrol.ui.text import plain
from equipatrol.ui.widgets import action, bound
from equipatrol.workspace.session import StudySession
from geodata import InputError


def pick_scenario(session: StudySession) -> None:
    st.selectbox(
        "Scenario",
        list(session.scenarios),
        **bound("scenario", session.choices.shown, lambda name: session.show(name or "")),
    )


def manage_scenario(session: StudySession) -> None:
    """Every solve is kept as a scenario; this names, copies or deletes the one shown."""
    name, scenario = session.choices.shown, session.scenario
    if name is None or scenario is None:
        return
    # The key closes it after a deletion, so that a second click cannot delete the next scenario.
    with st.popover("Name", key=f"naming_{len(session.scenarios)}"):
        st.text_input(
            "Scenario name",
            max_chars=120,
            **bound("scenario_name", name, lambda new: session.rename_scenario(name, new)),
        )
        st.button(
            "Keep a copy",
            icon=":material/content_copy:",
            help="To keep this λ, or this state of a hand edit, while you try another.",
            on_click=action(session.keep, name, scenario),
        )
        st.button(
            "Delete this scenario",
            icon=":material/delete:",
            on_click=action(session.delete_scenario, name),
        )


def result_or_stop() -> tuple[Scenario, Result]:
    """The scenario shown and its result. With none, the page ends here, saying why."""
    session = state.session()
    if (scenario := session.scenario) is None:
        st.info("There is no plan yet. Draw sectors first, then come back to this page.")
        link_to("Solve", "Go to Solve")
        st.stop()
    try:
        return scenario, session.scores.result(scenario)
    except InputError as fault:
        st.error(plain(fault))
        pick_scenario(session)
        st.stop()
