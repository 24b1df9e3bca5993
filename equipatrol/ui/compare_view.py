"""Two plans side by side, and every plan at once."""

from dataclasses import replace

import streamlit as st

from equipatrol.display import wording
from equipatrol.display.charts import frontier_figure
from equipatrol.display.maps.layers import INK
from equipatrol.display.maps.sectors import SectorsMap
from equipatrol.display.names import shift_name, shift_names
from equipatrol.display.palette import sector_colours
from equipatrol.model.result import Fairness
from equipatrol.ui.map_view import HALF, show_map
from equipatrol.ui.scores_view import show_notices, show_scores
from equipatrol.ui.solve_view import offer_balance, show_if_out_of_date
from equipatrol.ui.tables import show_chart, show_contact, show_measures, show_table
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
        if not after.in_use and before.in_use:
            offer_balance(session, session.scenarios[after.name])
        show_notices(pair.notices)
    _maps(session, pair, before, after)
    settings = pair.after.settings
    st.caption(
        plain(
            f"Both are scored for {shift_name(settings.shift)}, in a shift of "
            f"{settings.shift_minutes:g} minutes, with the same balance. A sector keeps its name "
            "and colour where most of it lies in the sector of that name; the others get new ones. "
            + wording.HELP["current"]
            * before.in_use
        )
    )
    st.subheader("Contact by group", anchor=False)
    cards = _contact_cards(pair, in_use=before.in_use)
    titles = {"Today": "Today, as usually patrolled", "New orders": "Today, with new orders"}
    lines = [
        f"**{titles.get(name, name)}.** {plain(wording.contact_sentence(card))}"
        for name, card in cards.items()
    ]
    st.markdown("  \n".join(lines))
    show_contact(cards)
    ordered = "with new orders" if before.in_use else before
    _trade_off(pair, {"before": f"Before ({ordered})", "after": f"After ({after})"})
    st.subheader("The whole plan", anchor=False)
    show_measures({f"Before ({ordered})": pair.before, "After": pair.after.plan})
    _moves(session, pair)


def _contact_cards(pair: Comparison, *, in_use: bool) -> dict[str, Fairness]:
    cards: dict[str, Fairness] = {"After": pair.after.plan}
    if pair.before and in_use:
        usual = wording.as_usual(pair.before)
        return cards | {"Today": usual, "New orders": pair.before}
    return cards | ({"Before": pair.before} if pair.before else {})


def show_overview(session: StudySession) -> None:
    show_table(comparison.overview(session))
    st.caption(
        "Each scenario is under its own shift, speed and λ, and today's sectors under those of the "
        "scenario shown, with new orders. Scores for different shifts, models or numbers of "
        "sectors are not like for like."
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
        names = shift_names(session.territory.risk.columns).values()
        shifts = {f"shift{at}": name for at, name in enumerate(names)}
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
    colours = sector_colours(territory, new, like=old)
    before = SectorsMap(territory, old, colours, pair.before, as_usual=plans[0].in_use)
    after = SectorsMap(territory, new, colours, pair.after.plan)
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
        st.subheader("Its two ends", anchor=False)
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
