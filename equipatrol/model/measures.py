"""The figures that describe a whole plan. Every file and table that lists them reads this list."""

from collections.abc import Callable
from dataclasses import dataclass

from equipatrol.model.result import Scorecard


@dataclass(frozen=True, kw_only=True)
class Measure:
    """key: its name in files. format: as for `format()`. of: None where a plan has no value."""

    key: str
    label: str
    help: str
    format: str
    of: Callable[[Scorecard], float | None]

    def spelled(self, card: Scorecard) -> str:
        return "–" if (value := self.of(card)) is None else format(value, self.format)


MEASURES = (
    Measure(
        key="w_s",
        label="W_s",
        help="Each area's fair share of the patrols' time follows its share of the risk. W_s is "
        "the part of that share that the least-served area gets. Travel keeps it below 100%.",
        format=".3f",
        of=lambda card: float(card.w_s),
    ),
    Measure(
        key="w_c",
        label="W_c",
        help="Each group's fair share of the patrols' time follows its share of the residents. "
        "W_c is the part of that share that the least-exposed group gets. Travel keeps it below "
        "100%.",
        format=".3f",
        of=lambda card: float(card.w_c),
    ),
    Measure(
        key="contact_ratio",
        label="Contact ratio",
        help="The most exposed group's contact over the least exposed group's.",
        format=".2f",
        of=lambda card: card.contact_ratio,
    ),
    Measure(
        key="border_metres",
        label="Borders (m)",
        help="The length of the borders between sectors.",
        format=",.0f",
        of=lambda card: float(card.border_metres),
    ),
    Measure(
        key="roundness",
        label="Roundness",
        help="How compact the sectors are on average (Polsby-Popper): 1 for a circle, 0.79 for a "
        "square, near 0 for a ragged strip.",
        format=".2f",
        of=lambda card: card.roundness,
    ),
    Measure(
        key="shared_areas",
        label="Areas shared",
        help="A shared area is in more than one sector, and their patrols split its time.",
        format=",.0f",
        of=lambda card: len(card.shared_areas),
    ),
    Measure(
        key="reserve_minutes",
        label="Reserve (min)",
        help="Minutes that no area of a sector can take under the cap. They count for no score.",
        format=",.1f",
        of=lambda card: card.reserve_minutes,
    ),
)


def measured(card: Scorecard) -> dict[str, float | None]:
    return {measure.key: measure.of(card) for measure in MEASURES}


def measures_of(*cards: Scorecard | None) -> list[Measure]:
    """Those that at least one of these plans has a value for."""
    return [each for each in MEASURES if any(card and each.of(card) is not None for card in cards)]
