"""The worker process. It loads and compiles the search ahead of time, then does one job."""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path


def start_guard() -> Callable[[], Path]:
    """Returns a function that waits for the job's folder, which comes by way of the guard."""
    script = Path(__file__).with_name("guard.py")
    guard = subprocess.Popen(
        [sys.executable, "-P", str(script), str(os.getpid())],
        stdin=sys.stdin,
        stdout=subprocess.PIPE,
    )

    def job_folder() -> Path:
        if not (line := guard.stdout and guard.stdout.readline()):
            sys.exit()
        return Path(json.loads(line))

    return job_folder


def main() -> None:
    job_folder = start_guard()
    # Imported only now, so that the seconds they take are guarded too.
    from equipatrol.jobs.tasks import run_job
    from equipatrol.planning.solving import compile_search

    compile_search()
    run_job(job_folder())


if __name__ == "__main__":
    main()
