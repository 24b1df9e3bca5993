"""The worker process: `python -m equipatrol.jobs.worker [FOLDER]`.

With a folder it does the job posted there. Without one it only compiles the search.
"""

import os
import subprocess
import sys
from pathlib import Path


def start_guard() -> None:
    guard = Path(__file__).with_name("guard.py")
    subprocess.Popen([sys.executable, "-P", str(guard), str(os.getpid())], stdin=sys.stdin)


def main(arguments: list[str]) -> None:
    start_guard()
    # Imported only now, so that the seconds they take are guarded too.
    from equipatrol.jobs.tasks import run_job
    from equipatrol.solving import compile_search

    if arguments:
        run_job(Path(arguments[0]))
    else:
        compile_search()


if __name__ == "__main__":
    main(sys.argv[1:])
