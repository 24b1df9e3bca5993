"""Runs the chosen parts of the benchmark and prints a Markdown table for each."""

import argparse
import tempfile
from pathlib import Path

from benchmarks import exact, paper_mip, peers, practical, quality, rules, scale, speed
from benchmarks.cases import Bench, generated_folder, read_cases
from equipatrol.planning.solving import compile_search

PARTS = {
    "quality": quality.best_known,
    "compromises": quality.compromises,
    "practical": practical.plans,
    "forecast": practical.forecast,
    "peers": peers.run,
    "paper-mip": paper_mip.run,
    "paper": speed.paper_experiment,
    "speed": speed.responsiveness,
    "rules": rules.run,
    "scale": scale.run,
    "exact": exact.run,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; default: all")
    add("--data", type=Path, metavar="FOLDER", help="with cases.csv; default: generated places")
    add("--cases", type=Path, metavar="CSV", help="other cases for the places of --data")
    add("--periods", type=Path, nargs="+", default=(), metavar="FILE", help="for the forecast")
    add("--checker", type=Path, metavar="SCRIPT", help="an independent check of each result folder")
    add("--seeds", type=int, default=3, help="default: 3")
    add("--mip-seconds", type=float, default=200, help="for each of the paper's MIPs; default: 200")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    compile_search()
    with tempfile.TemporaryDirectory() as scratch:
        cases = read_cases(args.data or generated_folder(Path(scratch) / "simulated"), args.cases)
        bench = Bench(
            cases, Path(scratch), args.checker, range(args.seeds), args.mip_seconds, args.periods
        )
        for part in args.parts or PARTS:
            print(f"\n## {part}\n", flush=True)
            PARTS[part](bench)


if __name__ == "__main__":
    main()
