"""Starting, measuring and ending a worker process."""

import os
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

# Not multiprocessing, whose children would run the page script again.
WORKER = (sys.executable, "-P", "-m", "equipatrol.jobs.worker")
LONGEST_COMPILATION_SECONDS = 600

_PACKAGES = Path(__file__).resolve().parents[2]
_warm_up_lock = threading.Lock()


class WorkerProcess:
    """Its guard ends it when our end of its standard input closes, as it does if we die."""

    def __init__(self, command: Sequence[str], log: Path = Path(os.devnull)) -> None:
        search_path = os.pathsep.join(filter(None, [str(_PACKAGES), os.environ.get("PYTHONPATH")]))
        with log.open("wb") as output:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                env=os.environ | {"PYTHONPATH": search_path},
                start_new_session=True,
            )

    def has_ended(self, within: float) -> bool:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(within)
        return self._process.returncode is not None

    def cpu_seconds(self) -> float:
        try:
            worker = psutil.Process(self._process.pid)
            return sum(sum(p.cpu_times()[:2]) for p in [worker, *worker.children(recursive=True)])
        except psutil.Error:
            return 0.0

    def end(self) -> None:
        if self._process.stdin:
            self._process.stdin.close()
        if not self.has_ended(within=1):
            self._process.kill()
            self._process.wait()


def warm_up() -> threading.Event:
    """Compile the search in the background, once. The event is set when that is over."""
    with _warm_up_lock:
        return _warm_up()


@cache
def _warm_up() -> threading.Event:
    over = threading.Event()

    def compile_search() -> None:
        try:
            compiler = WorkerProcess(WORKER)
            compiler.has_ended(within=LONGEST_COMPILATION_SECONDS)
            compiler.end()
        finally:
            over.set()

    threading.Thread(target=compile_search, name="warm-up", daemon=True).start()
    return over
