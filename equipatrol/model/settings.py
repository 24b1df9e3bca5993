"""What the analyst asks for. Each setting is declared here, and nowhere else."""

import inspect
import reprlib
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, fields, replace
from typing import Any, Literal

from equipatrol.model.declarations import Declaration, Role, declared
from equipatrol.model.travel import BY_CAR, ON_FOOT


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The choices behind one scenario. With the defaults, the model is the paper's.

    Lists and NumPy values are taken. A value of the wrong kind raises InputError at once, and one
    out of range when it is used.
    """

    sectors: int = declared(
        label="Sectors (K)",
        help="The number of sectors. Each is patrolled for the whole shift.",
        role=Role.MODEL,
        at_least=1,
        flag=None,
    )
    patrols: int = declared(
        1,
        label="Patrols in each sector",
        help="For forces whose sectors are districts. The patrols share the sector's calls, its "
        "round and its patrol time.",
        role=Role.MODEL,
        at_least=1,
    )
    shift: str = declared(
        label="Shift",
        help="The part of the day or week whose risk the sectors are drawn for.",
        role=Role.MODEL,
        flag=None,
    )
    shift_minutes: float | None = declared(
        None,
        label="Shift length",
        help="How long each patrol is out.",
        role=Role.MODEL,
        unit="minutes",
        above=0,
        unset="the shift's own",
        flag=None,
    )
    speed: float | None = declared(
        ON_FOOT,
        label="Speed",
        help="How fast patrols travel. By the size of a sector, they walk where that takes at "
        "most a quarter of their time, and drive elsewhere. Where streets have speeds, cars go at "
        "those.",
        role=Role.MODEL,
        unit="metres a minute",
        above=0,
        words={"foot": ON_FOOT, "car": BY_CAR, "auto": None},
        unset="by the size of a sector",
        practical=None,
    )
    lambda_: float = declared(
        0.5,
        label="Balance (λ)",
        help="1 puts fairness to places first, 0 puts fairness to groups first, and values "
        "between are a compromise.",
        role=Role.BALANCE,
        at_least=0,
        at_most=1,
        flag="--lambda",
        outdates=False,
    )
    current: str | None = declared(
        None,
        label="Compared with",
        help="The sectors in use that plans are set beside, by name.",
        role=Role.MODEL,
        unset="nothing",
        flag=None,
    )
    method: Literal["search", "exact"] = declared(
        "search",
        label="Method",
        help="The search takes seconds, and says how far from the best its plan can be. Exact "
        "goes on to prove the best plan, which it can for about twenty areas.",
        role=Role.EFFORT,
    )
    time_limit: float | None = declared(
        None,
        label="Time limit",
        help="For all the solving. With none, the search goes on until it stops improving, which "
        "takes minutes on a city.",
        role=Role.EFFORT,
        unit="seconds",
        above=0,
        metavar="SECONDS",
        unset="until it stops improving",
        outdates=False,
    )
    seed: int = declared(
        0,
        label="Seed",
        help="With no time limit, the same seed gives the same plan.",
        role=Role.EFFORT,
        at_least=0,
    )
    forecast: bool = declared(
        False,
        label="Demand follows a forecast",
        help="Time follows the incidents that each area can expect, so a place that was quiet by "
        "chance is still patrolled.",
        role=Role.MODEL,
        practical=True,
    )
    leave_out_empty_islands: bool = declared(
        False,
        label="Empty islands left out",
        help="Islands with no residents and no risk get no patrol, and are named.",
        role=Role.MODEL,
        practical=True,
    )
    area_cap: float | None = declared(
        None,
        label="Cap on an area's time",
        help="No area gets more than this many times its due, by risk or by residents, whichever "
        "is more. Minutes that no area of a sector can take are its reserve.",
        role=Role.SCORED_RULE,
        unit="times its due",
        at_least=1,
        words={"none": None},
        practical=3.0,
    )
    compactness: float = declared(
        0.0,
        label="Compact shape",
        help="Gives up a little fairness for shorter borders, which are easier to describe.",
        role=Role.SEARCH_RULE,
        at_least=0,
        at_most=1,
        practical=0.5,
        exact=False,
    )
    share_hot_spots_only: bool = declared(
        False,
        label="Only hot spots shared",
        help="An area is in several sectors only if its demand is over half a shift.",
        role=Role.SEARCH_RULE,
        practical=True,
    )
    workload_within: float | None = declared(
        None,
        label="Workload band",
        help="With 0.1, every sector's minutes on calls are within 10% of the mean.",
        role=Role.SEARCH_RULE,
        above=0,
        words={"none": None},
        practical=0.1,
        needs_calls=True,
        spell=lambda part: f"{part * 100:g}% of the mean",
    )
    response: float = declared(
        0.0,
        label="Weight on travel to calls",
        help="Gives up some fairness for sectors whose calls lie near their centres. 1 puts that "
        "first.",
        role=Role.SEARCH_RULE,
        at_least=0,
        at_most=1,
        practical=0.3,
        needs_calls=True,
        exact=False,
    )
    sharing: bool = declared(
        True,
        label="No shared areas",
        help="Every area is in exactly one sector. That is costly where one area has more risk "
        "than one patrol can cover.",
        role=Role.SEARCH_RULE,
    )
    max_moves: int | None = declared(
        None,
        label="Limit on moves",
        help="Only this many areas may leave the sectors in use.",
        role=Role.SEARCH_RULE,
        unit="areas",
        at_least=0,
        spell=lambda count: _counted(count, "area"),
    )
    locks: tuple[tuple[str, str], ...] = declared(
        (),
        label="Locks",
        help="Pairs of an area's id and a sector's name. A locked area is in just the sectors "
        "that it is locked to.",
        role=Role.SEARCH_RULE,
        flag=None,
        spell=lambda locks: _counted(len(dict(locks)), "area"),
    )
    closed_sectors: tuple[str, ...] = declared(
        (),
        label="Sectors kept whole",
        help="These sectors hold their locked areas and no others.",
        role=Role.SEARCH_RULE,
        flag=None,
        part_of="locks",
    )
    barriers: tuple[str, ...] = declared(
        (),
        label="Barriers",
        help="Lines, such as a river, as WKT in longitude and latitude. Links that cross one are "
        "removed.",
        role=Role.SCORED_RULE,
        flag=None,
        spell=lambda lines: _counted(len(lines), "line"),
    )
    all_shifts: bool = declared(
        False,
        label="One map for all shifts",
        help="The same sectors all day, with minutes allocated by shift. It makes the worst shift "
        "as good as it can be.",
        role=Role.SCORED_RULE,
        exact=False,
    )
    max_contact: float | None = declared(
        None,
        label="Ceiling on contact",
        help="1 is a group's fair share of patrol time. With 1.1, no group gets over 1.1 times it.",
        role=Role.SCORED_RULE,
        above=0,
    )

    def __post_init__(self) -> None:
        for name, declaration in DECLARED.items():
            value = getattr(self, name)
            try:
                object.__setattr__(self, name, declaration.plain(value))
            except TypeError:
                # Only now, so that the command's help need not load the GIS libraries.
                from geodata import InputError

                raise InputError(
                    f"The setting {name} is {reprlib.repr(value)}. Give {declaration.wanted}."
                ) from None

    @classmethod
    def practical(cls, *, with_calls: bool = False, **settings: Any) -> "Settings":
        """The practical model.

        with_calls: for a territory that has calls; it adds the parts that need them.
        settings: the arguments of `Settings`. Any that are given win.
        """
        return cls(**practical_values(with_calls) | settings)


DECLARED: Mapping[str, Declaration] = {
    each.name: replace(
        each.metadata["declaration"], name=each.name, kind=each.type, default=each.default
    )
    for each in fields(Settings)
}


def practical_values(with_calls: bool) -> dict[str, Any]:
    parts = [each for each in DECLARED.values() if each.is_practical]
    return {each.name: each.practical for each in parts if with_calls or not each.needs_calls}


def models(with_calls: bool) -> dict[str, dict[str, Any]]:
    """The speed describes the patrols, so either model goes with any."""
    parts = {name: value for name, value in practical_values(with_calls).items() if name != "speed"}
    return {"Practical": parts, "As in the paper": {name: DECLARED[name].default for name in parts}}


def model_name(settings: Settings, with_calls: bool = False) -> str | None:
    """None where the settings are a mixture of the two."""
    with_calls = with_calls or any(each.needs_calls for each in chosen(settings))
    for name, parts in models(with_calls).items():
        if all(getattr(settings, part) == value for part, value in parts.items()):
            return name
    return None


def chosen(settings: Settings) -> list[Declaration]:
    """The settings that are not at their defaults."""
    return [each for name, each in DECLARED.items() if getattr(settings, name) != each.default]


def without(settings: Settings, *roles: Role) -> Settings:
    """With every setting of these roles at its default."""
    return replace(settings, **{n: s.default for n, s in DECLARED.items() if s.role in roles})


def without_each_rule(settings: Settings) -> dict[str, Settings]:
    """By the label of each rule that is set, the settings with just that one lifted."""
    return {
        rule.label: replace(
            settings, **{n: s.default for n, s in DECLARED.items() if rule.name in (n, s.part_of)}
        )
        for rule in chosen(settings)
        if rule.is_rule and not rule.part_of
    }


def range_faults(settings: Settings) -> Iterator[str]:
    return filter(None, (each.fault(getattr(settings, name)) for name, each in DECLARED.items()))


def _argument_lines() -> Iterator[str]:
    for name, each in DECLARED.items():
        switch = f"{not each.default}: " if each.kind is bool else ""
        unit = f" In {each.unit}." if each.unit else ""
        none = f" None: {each.unset}." if each.may_be_none else ""
        default = "" if each.default is MISSING else f" Default: {each.default!r}."
        yield f"{name}: {each.wanted}. {switch}{each.help}{unit}{none}{default}"


Settings.__doc__ = "\n".join([inspect.cleandoc(Settings.__doc__ or ""), "", *_argument_lines()])
