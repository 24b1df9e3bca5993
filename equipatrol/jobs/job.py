"""One running job, watched by a thread of the dashboard whether or not any page is open."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from equipatrol.jobs.mailbox import Mailbox, Outcome, Request
from equipatrol.jobs.process import WORKER, WorkerProcess
from equipatrol.scenario import Progress
from equipatrol.studies import Study, save_study
from geodata import InputError, Territory

_LOOK_EVERY_SECONDS = 0.2
_COMPILING = "Waiting for the search to compile. The first time after installing takes longest."


@dataclass(frozen=True)
class Patience:
    """Seconds that a worker may be silent (idle, busy, before its first news) or take to stop."""

    idle: float = 20
    busy: float = 120
    loading: float = 600
    stopping: float = 10


class Job:
    def __init__(
        self,
        mailbox: Mailbox,
        request: Request,
        *,
        command: Sequence[str] = WORKER,
        patience: Patience | None = None,
    ) -> None:
        self.request = request
        self.started = time.monotonic()
        self._mailbox = mailbox
        self._command = [*command, str(mailbox.folder)]
        self._patience = patience or Patience()
        self._stop_asked: float | None = None
        self._waiting_for = "Starting the solver."
        self._ended = threading.Event()

    def start(
        self, territory: Territory, compiled: threading.Event, on_end: Callable[[Outcome], None]
    ) -> None:
        """`on_end` is called once, from the watching thread, however the job ends."""

        def watch() -> None:
            try:
                outcome = self._run(territory, compiled)
            except (OSError, InputError) as error:
                outcome = Outcome("crashed", self._mailbox.best(), detail=str(error))
            try:
                on_end(outcome)
            finally:
                self._ended.set()

        self._mailbox.post_request(self.request)
        threading.Thread(target=watch, name="job", daemon=True).start()

    @property
    def is_stopping(self) -> bool:
        return self._stop_asked is not None

    def progress(self) -> Progress:
        return self._mailbox.progress() or Progress(message=self._waiting_for, fraction=0)

    def stop(self) -> None:
        self._stop_asked = self._stop_asked or time.monotonic()

    def wait(self, seconds: float) -> bool:
        return self._ended.wait(seconds)

    def _run(self, territory: Territory, compiled: threading.Event) -> Outcome:
        save_study(Study(territory), self._mailbox.study)
        while not compiled.wait(_LOOK_EVERY_SECONDS):
            self._waiting_for = _COMPILING
            if self.is_stopping:
                return Outcome("halted")
        self._waiting_for = "Starting the solver."
        worker = WorkerProcess(self._command, self._mailbox.log)
        try:
            ending = self._follow(worker)
        finally:
            worker.end()
        if outcome := self._mailbox.outcome():
            return outcome
        log = self._mailbox.log.read_text(errors="replace").strip()
        if ending == "crashed" and log:
            logging.getLogger(__name__).error("A worker crashed:\n%s", log)
        return Outcome(ending, self._mailbox.best(), detail=log.rpartition("\n")[2][:300])

    def _follow(self, worker: WorkerProcess) -> Literal["crashed", "hung", "halted"]:
        """Until the worker exits or must be ended. Returns the ending, should it post none."""
        patience, beat, cpu = self._patience, 0, 0.0
        # Counted in looks, not by the clock, so that a laptop's sleep is not taken for a hang.
        silent = idle = 0.0
        while not worker.has_ended(within=_LOOK_EVERY_SECONDS):
            last_beat, last_cpu = beat, cpu
            beat = self._mailbox.last_beat()
            silent = 0 if beat != last_beat else silent + _LOOK_EVERY_SECONDS
            cpu = worker.cpu_seconds() if silent > 1 else cpu
            idle = 0 if cpu != last_cpu or not silent else idle + _LOOK_EVERY_SECONDS
            if idle > patience.idle or silent > (patience.busy if beat else patience.loading):
                return "hung"
            if self._stop_asked is not None:
                self._mailbox.ask_to_stop()
                if time.monotonic() - self._stop_asked > patience.stopping:
                    return "halted"
        return "crashed"
