"""Two plans side by side, and every plan at once."""

from dataclasses import replace

import streamlit as st

from equipatrol.display import wording
from equipatrol.display.charts import frontier_figure
from equipatrol.display.maps.layers import INK
from equipatrol.display.maps.sectors import SectorsMap
from equipatrol.display.palette import sector_colours
from equipatrol.ui.map_view import HALF, show_map
from equipatrol.ui.scores_view import show_notices, show_scores
from equipatrol.ui.solve_view import show_if_out_of_date
from equipatrol.ui.tables import show_chart, show_contact, show_table
from equipatrol.ui.text import plain
from equipatrol.ui.widgets import bound, study_key
from equipatrol.workspace import comparison
from equipatrol.workspace.comparison import Comparison, PlanName
from equipatrol.workspace.session import StudySession
from geodata.text import counted


def pick_after(session: StudySession, plans: list[PlanName]) -> PlanName:
    """The scenario shown on every page, unless sectors in use were chosen since it was."""

    def choose(plan: PlanName) -> None:
        if not plan.in_use:
            session.show(plan.name)
        st.session_state[study_key("after_choice")] = session.choices.shown, plan

    shown, after = st.session_state.get(study_key("after_choice"), (None, None))
    if shown != session.choices.shown or after not in plans:
        after = PlanName(session.choices.shown) if session.choices.shown else plans[-1]
    st.selectbox("After", plans, **bound("after", after, choose))
    return PlanName(*after)


def pick_before(session: StudySession, plans: list[PlanName], after: PlanName) -> PlanName:
    """The sectors in use that match the scenario, until the analyst picks another."""
    current = session.scenario.settings.current if session.scenario else None
    memory = study_key(f"before_choice_{current}")
    before = st.session_state.get(memory)
    if before not in plans:
        others = [plan for plan in plans if plan != after]
        matching = PlanName(current or "", in_use=True)
        before = matching if matching in others else others[0]
    choose = bound("before", before, lambda plan: st.session_state.update({memory: plan}))
    st.selectbox("Before", plans, **choose)
    return PlanName(*before)


def show_pair(session: StudySession, before: PlanName, after: PlanName) -> None:
    pair = comparison.compare(session, before, after)
    if not after.in_use:
        show_if_out_of_date(session, session.scenarios[after.name])
    show_scores(replace(pair.after, current=pair.before), "today" if before.in_use else "before")
    with st.container():
        show_notices(pair.notices)
    _maps(session, pair, before, after)
    settings = pair.after.settings
    st.caption(
        plain(
            f"Both are scored for shift {settings.shift}, {settings.shift_minutes:g} minutes long, "
            f"at {settings.speed:g} metres a minute and λ = {settings.lambda_:g}, with the same "
            "weights. Sectors are named and coloured to match by overlap. "
            + wording.HELP["current"]
            * (before.in_use or after.in_use)
        )
    )
    _trade_off(pair, {"before": f"Before ({before})", "after": f"After ({after})"})
    st.subheader("Contact by group", anchor=False)
    cards = {"After": pair.after.plan} | ({"Before": pair.before} if pair.before else {})
    for name, card in cards.items():
        st.markdown(f"**{name}.** {plain(wording.contact_sentence(card))}")
    show_contact(cards)
    _moves(session, pair)


def show_overview(session: StudySession) -> None:
    show_table(comparison.overview(session))
    st.caption(
        "Each scenario is under its own shift, speed and λ, and today's sectors under those of the "
        "scenario shown. Scores for different shifts or numbers of sectors are not like for like."
    )
    show_chart(frontier_figure(comparison.all_frontiers(session)), "all_frontiers")
    st.caption(plain(wording.HELP["frontier"]))


def show_every_shift(session: StudySession) -> None:
    table = comparison.under_every_shift(session)
    for score, title in (("w_s", wording.TERRITORIAL), ("w_c", wording.GROUP)):
        if score not in table:
            continue
        symbol = score.capitalize()
        st.subheader(plain(f"{title} ({symbol})"), anchor=False, help=plain(wording.HELP[score]))
        shifts = {f"shift{at}": shift for at, shift in enumerate(session.territory.risk.columns)}
        wide = table.loc[:: len(shifts), ["plan"]]
        wide[list(shifts)] = table[score].to_numpy().reshape(-1, len(shifts))
        wide["worst"] = wide[list(shifts)].min(axis=1, skipna=False)
        headings = {
            key: st.column_config.NumberColumn(name, format="%.3f")
            for key, name in (shifts | {"worst": "Worst shift"}).items()
        }
        show_table(wide, **headings)
    st.caption("Each plan keeps its sectors and its λ; its minutes are allocated anew by shift.")
    if "problem" in table:
        faults = table.dropna(subset="problem")[["plan", "shift", "problem"]].to_numpy()
        show_notices(f"{plan}, shift {shift}: {problem}" for plan, shift, problem in faults)


def _maps(session: StudySession, pair: Comparison, *plans: PlanName) -> None:
    territory, old, new = session.territory, pair.before_sectors, pair.after_sectors
    before = SectorsMap(territory, old, sector_colours(territory, old), pair.before)
    after = SectorsMap(territory, new, sector_colours(territory, new, old), pair.after.plan)
    columns = st.columns(2)
    marked = st.toggle("Mark the areas that move", key="mark_moves", persist_state="session")
    sides = zip(columns, ("before", "after"), plans, (before, after), strict=True)
    for column, name, plan, drawn in sides:
        drawn.add_barriers(pair.after.settings.barriers)
        drawn.add_dots(pair.moves["area"] if marked else (), "Moves", INK)
        with column.container(gap="xsmall"):
            st.markdown(f"**{name.capitalize()}** · {plain(plan)}")
            show_map(drawn.finish(), name, width=HALF, height=380)


def _trade_off(pair: Comparison, labels: dict[str, str]) -> None:
    chart, matrix = st.columns([3, 2], gap="medium")
    with chart:
        st.subheader("The trade-off", anchor=False)
        table = pair.frontiers.assign(plan=pair.frontiers["plan"].map(labels))
        card = pair.after.plan
        marked = {f"Shown (λ = {pair.after.settings.lambda_:g})": (card.w_s, card.w_c)}
        show_chart(frontier_figure(table, marked), "frontiers")
        st.caption(plain(wording.HELP["frontier"]))
    with matrix:
        st.subheader("Payoff matrix", anchor=False)
        payoffs = comparison.payoff_table(pair.frontiers)
        show_table(payoffs.assign(plan=payoffs["plan"].str.capitalize()), aim="Aim")
        st.caption(plain(wording.HELP["payoff"]))
        st.markdown(f"**After.** {plain(wording.gap_sentence(pair.after))}")
        st.caption(plain(wording.HELP["gap"]))


def _moves(session: StudySession, pair: Comparison) -> None:
    st.subheader("Areas that move", anchor=False)
    moves, everything = pair.moves, counted(len(session.territory.shapes), "area")
    residents = session.territory.population.sum(axis=1).loc[moves["area"]].to_numpy()
    st.markdown(
        f"Sectors change for {len(moves):,} of {everything} and {residents.sum():,.0f} residents."
    )
    if len(moves):
        names = {side: moves[side].map(", ".join) for side in ("before", "after")}
        show_table(moves.assign(**names, residents=residents))
