"""Scores in plain words: the one source for pages, the report and the command line.

Everything returned is plain text that may hold the analyst's names. Escape it where it is shown.
"""

import math

from equipatrol.model.result import Result, Scorecard
from equipatrol.model.settings import Settings
from geodata.text import counted

TERRITORIAL = "Fairness to places"
GROUP = "Fairness to groups"

HELP = {
    "w_s": "Each area's fair share of the patrols' time follows its share of the risk. W_s is the "
    "part of that share that the least-served area gets. Travel keeps it below 100%.",
    "w_c": "Each group's fair share of the patrols' time follows its share of the residents. W_c "
    "is the part of that share that the least-exposed group gets. Travel keeps it below 100%.",
    "lambda": "The balance between the two aims: 1 puts fairness to places first, 0 puts fairness "
    "to groups first, and values between are a compromise.",
    "gap": "How far this plan could be from the best possible one, at most. It is measured from a "
    "proved ceiling, which no plan may be able to reach.",
    "contact": "A group's expected exposure to patrol time, over its fair share. It does not "
    "count stops.",
    "payoff": "The best that each score can be, and what it falls to when the other comes first.",
    "frontier": "Each point is one balance of the two aims. Higher and further right is better.",
    "sectors": "The number of sectors, K. Each has one patrol for the whole shift.",
    "shared": "A shared area is in more than one sector, and their patrols split its time.",
    "travel": "Travel is twice the shortest network of links that joins the sector's areas.",
    "current": "The current sectors are scored with the best use of their minutes, not with "
    "records of where patrols went.",
    "met": "The part of all demand that the minutes meet, counting no area beyond its fair share. "
    "Unlike W_s, it does not hang on one area.",
    "service": "An area's patrol minutes over its fair share.",
}

CAVEATS = (
    "Recorded crime reflects past policing. Areas that were patrolled more, or whose residents "
    "report more, show more incidents, and a plan that follows the records repeats that pattern.",
    "Contact is expected exposure to patrol time, not stops, searches or arrests. It shares an "
    "area's minutes among its residents, and does not see visitors or how officers behave.",
    "W_c lifts the least-exposed group. It does not by itself limit the most-exposed one, so read "
    "it with the contact of every group.",
    "Travel is in straight lines between the centres of neighbouring areas, at one speed. Streets, "
    "traffic and time spent answering calls are not in the model.",
    "W_s is set by one area. Where counts are small, part of a gain is fitted to chance, and may "
    "not hold in another period.",
)

# Scores are shown to three decimals, so a smaller change is no change.
SMALLEST_CHANGE = 5e-4


def percent(fraction: float) -> str:
    return f"{fraction:.0%}"


def territorial_sentence(w_s: float) -> str:
    return f"The least-served area gets {percent(w_s)} of its fair share of patrol time."


def group_sentence(w_c: float) -> str:
    return f"The least-exposed group gets {percent(w_c)} of its fair share of patrol time."


def limits_sentence(card: Scorecard) -> str:
    """Which area and group set the two scores."""
    return (
        f"W_s is set by area {card.least_served_area}, and W_c by the group "
        f"{card.least_exposed_group}. Others may be level with them."
    )


def contact_sentence(card: Scorecard) -> str:
    """The most and least exposed groups, and their ratio."""
    most, least = card.most_exposed_group, card.least_exposed_group
    if len(card.contact) == 1:
        return f"There is one group, {most}, so there is no contact to compare."
    if card.contact[most] - card.contact[least] < SMALLEST_CHANGE:
        return f"Every group has the same contact, {percent(card.w_c)} of its fair share: ratio 1."
    ratio = "" if card.contact_ratio is None else f" The ratio is {card.contact_ratio:.2f}."
    return (
        f"Most exposed: {most}, at {percent(card.contact[most])} of its fair share. "
        f"Least exposed: {least}, at {percent(card.contact[least])}.{ratio}"
    )


def gap_percent(gap: float) -> str:
    """Rounded up, so that a gap never looks smaller than it is, or zero."""
    return f"{max(1, math.ceil(round(gap * 1000, 6))) / 1000:.1%}"


def gap_sentence(result: Result) -> str:
    if result.optimal:
        return "This plan is optimal: CBC proved that none is better."
    gap = gap_percent(result.plan.gap)
    return f"This plan is at most {gap} below the best possible at this balance."


def change(before: float, after: float) -> str:
    """Such as "up 22.1 points", in percentage points of the fair share."""
    if abs(after - before) < SMALLEST_CHANGE:
        return "unchanged"
    return f"{'up' if after > before else 'down'} {abs(after - before) * 100:.1f} points"


def comparison_sentence(before: Scorecard, after: Scorecard) -> str:
    return (
        f"{TERRITORIAL} goes from {percent(before.w_s)} to {percent(after.w_s)} "
        f"({change(before.w_s, after.w_s)}), and {GROUP.lower()} from {percent(before.w_c)} to "
        f"{percent(after.w_c)} ({change(before.w_c, after.w_c)})."
    )


def staffing_sentence(before: Scorecard, after: Scorecard) -> str | None:
    """A warning where two plans have different numbers of patrols."""
    if len(before.sectors) == len(after.sectors):
        return None
    return (
        f"The staffing differs: {counted(len(after.sectors), 'patrol')} against "
        f"{len(before.sectors)}. Each score is a share of that plan's own patrol time, so part of "
        "the change comes from the staffing, not from the map."
    )


def score_sentences(result: Result) -> list[str]:
    """A result's scores in reading order. Its notices must be shown with them."""
    plan, current = result.plan, result.current
    sentences = [territorial_sentence(plan.w_s), group_sentence(plan.w_c), contact_sentence(plan)]
    if current is not None:
        sentences += [comparison_sentence(current, plan)]
    return [*sentences, gap_sentence(result)]


def settings_rows(settings: Settings) -> list[tuple[str, str]]:
    """Labels and values. A steering control is listed only where it is set."""
    minutes, limit = settings.shift_minutes, settings.time_limit
    rows = [
        ("Sectors (K)", str(settings.sectors)),
        ("Shift", settings.shift),
        ("Shift length", "the shift's own" if minutes is None else f"{minutes:g} minutes"),
        ("Speed", f"{settings.speed:g} metres a minute"),
        ("Balance (λ)", f"{settings.lambda_:g}"),
        ("Compared with", settings.current or "nothing"),
        ("Method", settings.method),
        ("Time limit", "until it stops improving" if limit is None else f"{limit:g} seconds"),
        ("Seed", str(settings.seed)),
    ]
    locked = len({area for area, _ in settings.locks})
    controls = [
        ("Compact shape", settings.compactness or None),
        ("Shared areas", None if settings.sharing else "not allowed"),
        ("Most areas moved", settings.max_moves),
        ("Ceiling on contact", settings.max_contact),
        ("Locks", counted(locked, "area") if locked else None),
        ("Sectors kept whole", ", ".join(settings.closed_sectors) or None),
        ("Barriers", counted(len(settings.barriers), "line") if settings.barriers else None),
        ("One map for all shifts", "yes" if settings.all_shifts else None),
    ]
    return rows + [(label, str(value)) for label, value in controls if value is not None]
