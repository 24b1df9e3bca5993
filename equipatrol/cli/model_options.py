"""The options that several commands share, and the territory and settings that they describe."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from equipatrol.model.settings import Settings

if TYPE_CHECKING:
    from geodata import Territory


def notify(text: str) -> None:
    """Notices and progress go to standard error."""
    print(text, file=sys.stderr, flush=True)


def names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def numbers(text: str) -> list[float]:
    try:
        values = [float(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a number, or several with commas"
        ) from None
    return values


def add_model_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("areas", type=Path, metavar="AREAS", help="polygons with their columns")
    add = parser.add_argument_group("the model").add_argument
    add("--id", default="id", metavar="COL", help="default: id")
    add("--risk", default="risk", metavar="COL", help="default: risk")
    add("--groups", default="pop_*", metavar="COLS", help="names or patterns; default: pop_*")
    add("--total", metavar="COL", help="all residents; those in no group form one of their own")
    add("--crs", help="the file's coordinate system, where it declares none")
    add("--corners", action="store_true", help="areas that meet at a corner are neighbours too")
    add("--shift-minutes", type=numbers, metavar="M", help="default: 480")
    add("--speed", type=float, default=100.0, help="metres a minute; default: 100")
    add(
        "--lambda",
        dest="lambda_",
        type=float,
        default=0.5,
        metavar="0..1",
        help="1 is all fairness to places, 0 all fairness to groups; default: 0.5",
    )
    add("--time-limit", type=float, metavar="SECONDS", help="default: until it stops improving")
    add("--seed", type=int, default=0, help="default: 0")


def add_steering_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("steering").add_argument
    add("--compactness", type=float, default=0.0, metavar="0..1", help="shorten the borders")
    add("--no-sharing", action="store_true", help="every area is in just one sector")
    add("--max-moves", type=int, metavar="N", help="move at most N areas from --current")
    add("--max-contact", type=float, metavar="X", help="a ceiling on every group's contact")
    add("--locks", type=Path, metavar="CSV", help="area,sector rows that must hold")
    add(
        "--lock-sector",
        action="append",
        default=[],
        metavar="NAME",
        help="keep this sector of --locks, or else of --current, exactly as it is; repeatable",
    )
    add("--barriers", type=Path, metavar="FILE", help="lines that remove the links they cross")
    add("--all-shifts", action="store_true", help="one map for all the columns of --risk A,B,C")


def load_territory(args: argparse.Namespace, *columns: str) -> "Territory":
    """`--risk`, `--shift-minutes` and `--current` may be lists. `columns` hold more plans."""
    from equipatrol.cli.messages import note_text
    from geodata import InputError, read_territory

    current = [*names(getattr(args, "current", None) or ""), *columns]
    territory = read_territory(
        args.areas,
        id=args.id,
        risk=names(args.risk),
        groups=names(args.groups),
        current=list(dict.fromkeys(current)),
        corners=args.corners,
        crs=args.crs,
        total=args.total,
    )
    for note in territory.reckoning:
        notify(note_text(note))
    if territory.simulated:
        notify(territory.simulated)
    if args.shift_minutes is None:
        return territory
    shifts = list(territory.risk.columns)
    lengths = args.shift_minutes * (len(shifts) if len(args.shift_minutes) == 1 else 1)
    if len(lengths) != len(shifts):
        raise InputError(
            f"--shift-minutes gives {len(lengths)} lengths for {', '.join(shifts)}. "
            "Give one for all, or one for each."
        )
    return replace(territory, shift_minutes=dict(zip(shifts, lengths, strict=True)))


def settings_from(args: argparse.Namespace, territory: "Territory") -> Settings:
    """For the first shift. Options that a command lacks keep their defaults."""
    from equipatrol.planning.sector_names import matching_current

    sectors = getattr(args, "sectors", 1)
    shift = str(territory.risk.columns[0])
    settings = Settings(
        sectors=sectors,
        shift=shift,
        speed=args.speed,
        lambda_=args.lambda_,
        current=matching_current(territory, sectors),
        method=getattr(args, "method", "search"),
        time_limit=args.time_limit,
        seed=args.seed,
    )
    return replace(settings, **_steering(args, territory, settings.current))


def _steering(
    args: argparse.Namespace, territory: "Territory", current: str | None
) -> dict[str, Any]:
    from geodata.importing.barriers import read_barriers

    chosen = {
        name: getattr(args, name)
        for name in ("compactness", "max_moves", "max_contact", "all_shifts")
        if name in args
    }
    if "no_sharing" in args:
        chosen["sharing"] = not args.no_sharing
    if getattr(args, "barriers", None):
        chosen["barriers"] = read_barriers(args.barriers)
    if "locks" in args:
        chosen["locks"] = _locks(args, territory, current)
        chosen["closed_sectors"] = tuple(dict.fromkeys(args.lock_sector))
    return chosen


def _locks(
    args: argparse.Namespace, territory: "Territory", current: str | None
) -> tuple[tuple[str, str], ...]:
    from geodata import InputError
    from geodata.importing.assignments import read_assignment

    locked = dict(read_assignment(args.locks, territory.ids)) if args.locks else {}
    in_use = territory.current[current] if current else {}
    for name in args.lock_sector:
        if name not in locked and name not in in_use:
            raise InputError(
                f"--lock-sector {name}: neither --locks nor --current has that sector."
            )
        locked.setdefault(name, in_use.get(name, ()))
    return tuple((area, name) for name, areas in locked.items() for area in areas)
