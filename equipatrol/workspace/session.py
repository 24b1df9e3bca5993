"""One open study. Every change goes through here and is saved before it returns."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from filelock import BaseFileLock

from equipatrol.files.held import remove_folder
from equipatrol.files.locks import sole_writer, try_lock
from equipatrol.jobs.end_message import EndMessage, end_message_of
from equipatrol.jobs.folder import JobFolder, Outcome, Request
from equipatrol.jobs.job import Job
from equipatrol.jobs.process import standby
from equipatrol.model.scenario import Scenario
from equipatrol.planning import editing
from equipatrol.planning.editing import Draft, History, Patch, Step
from equipatrol.planning.solving import check_settings
from equipatrol.studies import Study
from equipatrol.studies.saving import StudyFile, is_same_territory
from equipatrol.workspace.choices import (
    Choices,
    choices_of,
    choices_to_json,
    scenario_name,
    unused_name,
)
from equipatrol.workspace.merging import merged
from equipatrol.workspace.result_cache import ResultCache, at_lambda
from geodata import InputError


class StudySession:
    """Shared by the tabs of one owner and by the thread that watches its job.

    Other programs may change its file meanwhile. Their changes are merged in, never overwritten.
    """

    def __init__(self, path: Path, study: Study | None = None) -> None:
        """With no `study`, the one at `path` is opened."""
        self.path = path
        self._file = StudyFile(path)
        study = study or self._file.read()
        self.territory = study.territory
        self.name = study.name or study.territory.name
        # Replaced, never changed in place, so that a page may read it while a job ends.
        self.scenarios = dict(study.scenarios)
        self.choices = choices_of(study)
        self.scores = ResultCache(study.territory)
        self.job: Job | None = None
        self.end_message: EndMessage | None = None
        self.save_fault = ""
        self._lock = threading.RLock()
        self._discarded = False
        self._job_folder = path.with_suffix(".job")
        self._job_lock: BaseFileLock | None = None
        self._saved = self.study()
        self._recover_job()

    @property
    def scenario(self) -> Scenario | None:
        return self.scenarios.get(self.choices.shown or "")

    @property
    def history(self) -> History:
        return self.choices.histories.get(self.choices.shown or "", History())

    def study(self) -> Study:
        with self._lock:
            return self._as_study(self.scenarios, self.name, self.choices)

    def save(self) -> None:
        """A failure is kept for the pages to show; the work itself stays in memory."""
        with self._lock:
            if self._discarded:
                return
            try:
                with sole_writer(self.path):
                    self._merge_file()
                    self._file.write(study := self.study())
            except (OSError, InputError) as fault:
                self.save_fault = str(fault)
            else:
                self._saved, self.save_fault = study, ""

    def refresh(self) -> None:
        """Take in what other programs have saved. A fault is reported by the next save."""
        with self._lock, suppress(OSError, InputError):
            self._merge_file()

    def rename(self, name: str) -> None:
        with self._changing():
            self.name = name.strip() or self.name

    def choose(self, **settings: Any) -> None:
        """Change settings for the next solve. λ also applies at once to the scenario shown."""
        with self._changing():
            self.choices.settings = replace(self.choices.settings, **settings)
            if "lambda_" in settings and (scenario := self.scenario) and self.choices.shown:
                self._put(self.choices.shown, at_lambda(scenario, settings["lambda_"]))

    def set_other_period(self, shift: str, counts: dict[str, float]) -> None:
        with self._changing():
            self.choices.other_periods[shift] = counts

    def show(self, name: str) -> None:
        with self._changing():
            if name in self.scenarios:
                self._put(name, self.scenarios[name])

    def keep(self, name: str, scenario: Scenario) -> None:
        with self._changing():
            self._put(unused_name(name, self.scenarios), scenario)

    def rename_scenario(self, old: str, new: str) -> None:
        new = new.strip()
        with self._changing():
            if new == old:
                return
            if not new or new in self.scenarios:
                raise InputError("Give the scenario a name that no other scenario has.")
            self.scenarios = {new if n == old else n: kept for n, kept in self.scenarios.items()}
            if old in self.choices.histories:
                self.choices.histories[new] = self.choices.histories.pop(old)
            if self.choices.shown == old:
                self.choices.shown = new

    def delete_scenario(self, name: str) -> None:
        with self._changing():
            self.scenarios = {n: kept for n, kept in self.scenarios.items() if n != name}
            self.choices.histories.pop(name, None)
            if self.choices.shown == name:
                self.choices.shown = None
                self.show(next(reversed(self.scenarios), ""))

    def draft(self) -> Draft:
        """The plan shown, to edit."""
        if self.scenario is None:
            raise InputError("There is no plan to edit yet. Solve first.")
        settings = self.choices.settings
        sectors = self.scores.result(self.scenario).plan.sectors
        return Draft(sectors, settings.locks, settings.closed_sectors)

    def edit(self, step: Step) -> None:
        self._apply(self.history.after(step), step.forward)

    def undo(self) -> None:
        if self.history.done:
            self._apply(*self.history.undo())

    def redo(self) -> None:
        if self.history.undone:
            self._apply(*self.history.redo())

    def solve(self) -> None:
        settings = self.choices.settings
        check_settings(self.territory, settings)
        self.start(Request("solve", Scenario(settings=settings, plans=()), scenario_name(settings)))

    def keep_improving(self) -> None:
        """Continue the scenario shown from its own plans, with today's time budget."""
        if (scenario := self.scenario) and self.choices.shown:
            settings = replace(scenario.settings, time_limit=self.choices.settings.time_limit)
            self.start(Request("solve", replace(scenario, settings=settings), self.choices.shown))

    def start(self, request: Request) -> None:
        with self._changing():
            if self.job:
                raise InputError("The solver is already at work. Wait for it, or stop it first.")
            if not self.save_fault:  # Otherwise the folder's outcome is in memory already.
                self._recover_job()
            job = Job(JobFolder(self._job_folder), request)
            try:
                if not self._claim_job_folder():
                    raise InputError(
                        "Another dashboard is solving this study. Wait for it, or stop it there."
                    )
                remove_folder(self._job_folder)
                self._job_folder.mkdir()
                job.start(self.territory, standby.worker(), lambda end: self._take(request, end))
                self.job, self.end_message = job, None
            except OSError as error:
                raise InputError(
                    f"Cannot write in {self.path.parent}: {error.strerror}. Free some space, or "
                    "set EQUIPATROL_HOME to a folder that you can write in."
                ) from error
            finally:
                if self.job is None:
                    self._release_job_folder()

    def discard(self) -> None:
        """Stop the job and never save again, so that a deleted study stays deleted."""
        with self._lock:
            self._discarded = True
            if self.job:
                self.job.stop()

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with self._lock:
            yield
            self.save()

    def _as_study(self, scenarios: Mapping[str, Scenario], name: str, choices: Choices) -> Study:
        return Study(self.territory, scenarios, name, choices_to_json(choices))

    def _merge_file(self) -> None:
        if not self._file.has_changed():
            return
        file = StudyFile(self.path)
        found = file.read()
        if not is_same_territory(found.territory, self.territory):
            raise InputError(f"A study of another territory has replaced {self.path.name}.")
        theirs = self._as_study(found.scenarios, found.name or self.name, choices_of(found))
        both = merged(self._saved, self.study(), theirs)
        self.scenarios, self.name, self.choices = dict(both.scenarios), both.name, choices_of(both)
        self._file, self._saved = file, theirs

    def _put(self, name: str, scenario: Scenario) -> None:
        self.scenarios = self.scenarios | {name: scenario}
        self.choices.shown = name
        self.choices.settings = replace(self.choices.settings, lambda_=scenario.settings.lambda_)

    def _apply(self, history: History, patch: Patch) -> None:
        """A solved scenario is never changed: its first edit makes a copy."""
        with self._changing():
            draft = editing.patched(self.draft(), patch)
            name = self.choices.shown or ""
            source = self.scenarios[name]
            if patch.owners:
                scenario = self.scores.fixed(source.settings, draft.sectors, source.payoff)
                if not source.fixed:
                    self.choices.histories.pop(name, None)
                    name = unused_name(f"{name}, edited", self.scenarios)
                self._put(name, scenario)
            self.choices.histories[name] = history
            self.choices.settings = replace(
                self.choices.settings, locks=draft.locks, closed_sectors=draft.closed_sectors
            )

    def _take(self, request: Request, outcome: Outcome) -> None:
        with self._lock:
            try:
                if outcome.scenario:
                    self._put(self._name_for(request), outcome.scenario)
                if outcome.table is not None:
                    self.choices.tables[request.name] = outcome.table
                self.end_message = end_message_of(
                    outcome, stopped=bool(self.job and self.job.is_stopping)
                )
                self.save()
                if not self.save_fault:
                    remove_folder(self._job_folder)
            finally:
                self._release_job_folder()
                self.job = None

    def _name_for(self, request: Request) -> str:
        """An improved scenario replaces the one that it started from, if that is still there."""
        start = self.scenarios.get(request.name)
        if start and start.plans == request.scenario.plans:
            return request.name
        return unused_name(request.name, self.scenarios)

    def _recover_job(self) -> None:
        """A job folder with no job is what a killed dashboard leaves behind."""
        job_folder = JobFolder(self._job_folder)
        with suppress(OSError):
            if not (self._job_folder.exists() and self._claim_job_folder()):
                return
        if request := job_folder.request():
            self._take(request, job_folder.outcome() or Outcome("interrupted", job_folder.best()))
        self._release_job_folder()

    def _claim_job_folder(self) -> bool:
        """False while another dashboard has a job in it."""
        self._job_lock = try_lock(self.path.with_suffix(".lock"))
        return self._job_lock is not None

    def _release_job_folder(self) -> None:
        if self._job_lock:
            self._job_lock.release()
        self._job_lock = None
