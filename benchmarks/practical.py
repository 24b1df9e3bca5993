"""Whether the practical model's plans could be adopted, and how good its forecast is."""

from dataclasses import replace
from pathlib import Path
from statistics import median

import geopandas as gpd
import numpy as np
import pandas as pd

from benchmarks.cases import Bench, BenchmarkCase, print_header, print_row
from benchmarks.commands import solved
from benchmarks.scale import PRACTICAL
from equipatrol.planning.practical import forecast_of
from geodata import read_territory


def plans(bench: Bench) -> None:
    """At λ = 0.5. Scores are the median of the seeds, and the rest is their worst."""
    print_header(
        *("Case", "Limit, s", "W_s today", "W_s", "W_c today", "W_c", "Gap"),
        *("Roundness today", "Roundness", "Most in reserve", "Least minutes with residents"),
    )
    for case in bench.cases:
        if not case.settings.current:
            continue
        runs = pd.DataFrame([_figures(bench, case, seed) for seed in bench.seeds])
        print_row(
            case.name,
            f"{case.settings.time_limit:g}",
            *(f"{median(runs[score]):.3f}" for score in ("today_w_s", "w_s", "today_w_c", "w_c")),
            f"{runs['gap'].max():.2%}",
            *(f"{runs[score].min():.2f}" for score in ("today_roundness", "roundness")),
            f"{runs['reserve'].max():.0%}",
            f"{runs['least'].min():.3f}",
        )


def _figures(bench: Bench, case: BenchmarkCase, seed: int) -> dict[str, float]:
    out, settings = bench.scratch / f"practical-{case.name}-{seed}", case.settings
    options = [f"--current={settings.current}", f"--time-limit={settings.time_limit}"]
    model = [*case.model_options, *PRACTICAL]
    summary = solved(
        bench, case.areas, out, model, "--practical", f"--seed={seed}", *options
    ).summary
    sectors, areas = (gpd.read_file(out / f"{name}.geojson") for name in ("sectors", "areas"))
    today, usual = summary["current"], summary["current"]["following_risk"]
    return {
        **{key: summary[key] for key in ("w_s", "w_c", "gap")},
        **{f"today_{key}": usual[key] for key in ("w_s", "w_c")},
        "roundness": _roundness(sectors),
        "today_roundness": today["roundness"],
        "reserve": sectors["reserve_minutes"].max() / summary["settings"]["shift_minutes"],
        "least": areas.loc[areas["residents"] > 0, "minutes"].min(),
    }


def _roundness(sectors: gpd.GeoDataFrame) -> float:
    """From the exported outlines, so it owes nothing to the product's own figure."""
    flat = sectors.to_crs(sectors.estimate_utm_crs())
    return float((4 * np.pi * flat.area / flat.length**2).mean())


def forecast(bench: Bench) -> None:
    """On each file of two periods, whose columns are `earlier` and `later`."""
    print_header("Periods", "Error of the counts", "Of the forecast", "Log score")
    for path in bench.periods:
        print_row(path.stem, *(f"{figure:.3f}" for figure in _errors(path)))


def _errors(path: Path) -> tuple[float, float, float]:
    both = read_territory(path, risk=["earlier", "later"])
    later, counts = both.risk["later"], both.risk["earlier"]
    expected = forecast_of(replace(both, risk=both.risk[["earlier"]]), "earlier")
    of_counts, of_forecast = (
        float(np.sqrt(((guess * later.sum() / guess.sum() - later) ** 2).mean()))
        for guess in (counts, expected)
    )
    return of_counts, of_forecast, float(later @ np.log(expected / expected.mean()) / later.sum())
