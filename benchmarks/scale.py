"""20,000 simulated areas in 200 sectors, from the file to the results folder."""

import json
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from benchmarks.cases import Bench, print_header, print_row
from geodata.generated import generated_territory
from geodata.importing.areas_file import tidy_geojson

AREAS, SECTORS, SPEED = 20_000, 200, 500
# λ and the time limit.
RUNS = ((1.0, 10), (1.0, 60), (0.5, 60))


def run(bench: Bench) -> None:
    areas, out = bench.scratch / "large.geojson", bench.scratch / "large"
    areas.write_text(tidy_geojson(generated_territory(AREAS, seed=1)), encoding="utf-8")
    model = ["--risk=risk", f"--sectors={SECTORS}", "--shift-minutes=480", f"--speed={SPEED}"]
    print_header("λ", "Limit, s", "Whole command, s", "Gap", "Peak GB")
    for lambda_, limit in RUNS:
        effort = [f"--lambda={lambda_}", f"--time-limit={limit}", f"--out={out}"]
        seconds, peak = _watched(
            [sys.executable, "-m", "equipatrol", "solve", str(areas), *model, *effort]
        )
        if bench.checker:
            check = [sys.executable, bench.checker, areas, out, *model]
            subprocess.run(list(map(str, check)), check=True, stdout=subprocess.DEVNULL)
        gap = json.loads((out / "summary.json").read_text(encoding="utf-8"))["gap"]
        print_row(f"{lambda_:g}", limit, f"{seconds:.0f}", f"{gap:.1%}", f"{peak / 1e9:.2f}")


def _watched(command: list[str]) -> tuple[float, int]:
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.05)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - started, peak
