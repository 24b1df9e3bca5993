"""One open study. Every change goes through here and is saved before it returns."""

import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from equipatrol.jobs.end_message import EndMessage, end_message_of
from equipatrol.jobs.folder import JobFolder, Outcome, Request
from equipatrol.jobs.job import Job
from equipatrol.jobs.process import standby
from equipatrol.model.scenario import Scenario
from equipatrol.planning import editing
from equipatrol.planning.editing import Draft, History, Patch, Step
from equipatrol.planning.solving import check_settings
from equipatrol.studies import Study, save_study
from equipatrol.workspace.choices import choices_of, scenario_name, unused_name
from equipatrol.workspace.result_cache import ResultCache, at_lambda
from geodata import InputError


class StudySession:
    """Shared by the tabs of one browser and by the thread that watches its job."""

    def __init__(self, path: Path, study: Study) -> None:
        self.path = path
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
        self._recover_job()

    @property
    def scenario(self) -> Scenario | None:
        return self.scenarios.get(self.choices.shown or "")

    @property
    def history(self) -> History:
        return self.choices.histories.get(self.choices.shown or "", History())

    def study(self) -> Study:
        with self._lock:
            return Study(self.territory, self.scenarios, self.name, asdict(self.choices))

    def save(self) -> None:
        """A failure is kept for the pages to show; the work itself stays in memory."""
        with self._lock:
            if self._discarded:
                return
            try:
                save_study(self.study(), self.path)
            except (OSError, InputError) as fault:
                self.save_fault = str(fault)
            else:
                self.save_fault = ""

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
            shutil.rmtree(self._job_folder, ignore_errors=True)
            job = Job(JobFolder(self._job_folder), request)
            try:
                self._job_folder.mkdir(parents=True)
                job.start(self.territory, standby.worker(), lambda end: self._take(request, end))
            except OSError as error:
                raise InputError(
                    f"Cannot write in {self.path.parent}: {error.strerror}. Free some space, or "
                    "set EQUIPATROL_HOME to a folder that you can write in."
                ) from error
            self.job, self.end_message = job, None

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
                    shutil.rmtree(self._job_folder, ignore_errors=True)
            finally:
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
        if request := job_folder.request():
            self._take(request, job_folder.outcome() or Outcome("interrupted", job_folder.best()))
