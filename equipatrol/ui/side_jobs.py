"""Questions that take solves of their own: what controls cost, how many patrols, how many moves."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from equipatrol.analysis.what_if import cut_short_notices, fewest_patrols
from equipatrol.display.charts import scores_figure
from equipatrol.jobs.folder import Request, Table
from equipatrol.model.result import Scorecard
from equipatrol.model.scenario import Scenario
from equipatrol.model.settings import Settings, without_each_rule
from equipatrol.planning.travelling import with_speed
from equipatrol.ui.scores_view import show_notices
from equipatrol.ui.tables import show_chart, show_table
from equipatrol.ui.text import plain
from equipatrol.ui.widgets import action, study_key
from equipatrol.workspace.choices import table_request
from equipatrol.workspace.session import StudySession
from geodata import InputError
from geodata.text import counted

_MOST_COUNTS = 12


def answer(
    session: StudySession, request: Request, label: str, *, primary: bool = False
) -> Table | None:
    """A button that starts the job, and the table that it last found for this very question."""
    st.button(
        label,
        type="primary" if primary else "secondary",
        disabled=bool(session.job),
        on_click=action(session.start, request),
    )
    found = session.choices.tables.get(request.name)
    return found if found and found["rows"] else None


def show_control_costs(session: StudySession, scenario: Scenario) -> None:
    if scenario.fixed or not without_each_rule(scenario.settings):
        return
    st.subheader("What the controls cost", anchor=False)
    st.caption("Each control in turn is lifted, and the plan is solved again without it.")
    if found := answer(session, table_request("costs", scenario), "Work out the costs"):
        without = {
            score: st.column_config.NumberColumn(f"{score.capitalize()} without it", format="%.3f")
            for score in ("w_s", "w_c")
        }
        table = pd.DataFrame(found["rows"])
        show_table(table, **without)
        show_notices(cut_short_notices(table))
        st.caption("A cost below 0 means that the control traded the other score for this one.")


def show_patrol_counts(session: StudySession) -> None:
    # At a λ between the ends each K would have its own weights, and W_s would jump about.
    settings = with_speed(session.territory, replace(session.choices.settings, lambda_=1.0))
    areas = len(session.territory.shapes)
    noun = "patrol" if settings.patrols == 1 else "sector"
    st.caption(f"The best W_s for each number of {noun}s, with places first (λ = 1), and its W_c.")
    usual = min(settings.sectors, areas)
    low, high = st.slider(
        f"Numbers of {noun}s to try",
        1,
        max(2, min(areas, max(20, 2 * usual))),
        (max(1, usual // 3), min(areas, usual + max(2, usual // 3))),
        key=study_key(f"patrols_{usual}"),
        persist_state="session",
        help=f"The solves share the time limit. At most {_MOST_COUNTS} are tried, evenly.",
    )
    steps = range(_MOST_COUNTS)
    counts = sorted({round(low + (high - low) * step / steps[-1]) for step in steps})
    request = table_request("patrols", Scenario(settings=settings, plans=()), counts=counts)
    if not (found := answer(session, request, "Plot the scores against K")):
        return
    table, today = pd.DataFrame(found["rows"]).astype({"w_s": float}), _today(session, settings)
    fewest = fewest_patrols(table, today.w_s) if today else None
    if today:
        verdict = f"**{counted(fewest, noun)}** is the fewest" if fewest else "None"
        st.markdown(
            f"{verdict} of those tried that matches today's best W_s, which is {today.w_s:.3f} "
            f"with {counted(len(today.sectors), noun)}."
        )
    marked = (fewest, f"Fewest {noun}s that match today") if fewest else None
    today_w_s = today.w_s if today else None
    figure = scores_figure(
        table, "sectors", f"{noun.title()}s (K)", today_w_s=today_w_s, marked=marked
    )
    show_chart(figure, "by_sectors")
    st.caption(
        "Each score is a share of that plan's own time, so it rises with K mostly because each "
        "patrol travels less. Fewer patrols may be as fair, and still give every area less time."
    )
    show_notices(cut_short_notices(table))
    faults = table[table["problem"].astype(bool) & table["problem"].notna()]
    show_notices(f"K = {k}: {why}" for k, why in faults[["sectors", "problem"]].to_numpy())


def show_gain_by_moves(session: StudySession) -> None:
    if (current := session.choices.settings.current) is None:
        st.info("This needs the sectors in use. Add them on the Territory page.")
        return
    sectors = len(session.territory.current[current])
    settings = replace(session.choices.settings, sectors=sectors, max_moves=None)
    question = f"The best scores when at most N areas leave today's sectors ({current})"
    st.caption(plain(f"{question}, at λ = {settings.lambda_:g}. N = 0 is today."))
    request = table_request("moves", Scenario(settings=settings, plans=()))
    if found := answer(session, request, "Plot the gain against N"):
        table = pd.DataFrame(found["rows"])
        show_chart(scores_figure(table, "max_moves", "Areas that may move (N)"), "by_moves")
        show_table(table)
        show_notices(cut_short_notices(table))


def _today(session: StudySession, settings: Settings) -> Scorecard | None:
    if settings.current is None:
        return None
    sectors = session.territory.current[settings.current]
    try:
        return session.scores.result(session.scores.fixed(settings, sectors)).plan
    except InputError as fault:
        show_notices([f"Today's sectors: {fault}"])
        return None
