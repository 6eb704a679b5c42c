"""The data in hand, the recipe for it, and what that recipe gives. Nothing here waits."""

import os
import time
from pathlib import Path
from typing import Any

from formats.instances.recipes.data import TablePreview
from formats.instances.recipes.evaluation import Fault, SectionRows
from sscwlp_tui.dashboard.child.process import Failure, WorkerProcess
from sscwlp_tui.dashboard.importing.editor import RecipeEditor, TableUse
from sscwlp_tui.dashboard.importing.messages import Opened, RecipeTrial
from sscwlp_tui.dashboard.runs.files import TableSource

PATIENCE = 2.0
"""Seconds, on top of what reading the data took, before the trial of an outdated recipe is killed."""


class ImportSession:
    """A child process holds the data and tries each recipe. Call `poll` to keep the two in step."""

    def __init__(self, source: TableSource) -> None:
        self.source = source
        self.editor = RecipeEditor({})
        self.opened: Opened | None = None
        self.trial: RecipeTrial | None = None
        self.failure = ""
        self.saved_as: Path | None = source.path if source.is_recipe else None
        self.dismissed: set[Fault] = set()
        self._draft: dict[str, Any] = {}
        self._saved: tuple[dict[str, Any], set[Fault]] = {}, set()
        self._tried: dict[str, Any] = {}
        self._trying: dict[str, Any] | None = None
        self._since = self._reading_time = 0.0
        self._start_worker()

    @property
    def tables(self) -> dict[str, TablePreview]:
        """Every table that a recipe can name."""
        latest = self.trial or self.opened
        return {table.name: table for table in latest.tables} if latest else {}

    @property
    def settled(self) -> bool:
        """Whether the trial is that of the recipe as it now stands."""
        return self.trial is not None and self._tried == self.editor.recipe

    @property
    def changed(self) -> bool:
        """Whether leaving would lose work."""
        return (self.editor.recipe, self.dismissed) != self._saved

    def mark_saved(self, path: Path) -> None:
        """Record that the recipe as it stands is in this file."""
        self.saved_as, self._saved = path, (self.editor.recipe, set(self.dismissed))

    def shortened(self, message: str) -> str:
        """A message on one line, with files called by their names alone."""
        for path in self.opened.paths if self.opened else [self.source.path]:
            if path.name:
                message = message.replace(f"{path}{os.sep}", "").replace(str(path), path.name)
        return " ".join(message.split())

    def rows_of(self, use: TableUse) -> SectionRows | None:
        """What one table gave its section in the last trial."""
        sections = self.trial.sections if self.trial else []
        return next((rows for rows in sections if (rows.section, rows.part) == (use.role, use.part)), None)

    def questions(self) -> list[Fault]:
        """The draft's questions that the user has neither dismissed nor answered by changing the key."""
        if self.opened is None or not self.opened.questions:
            return []
        now = self.editor.recipe
        unanswered = (
            each for each in self.opened.questions if _about(self._draft, each) == _about(now, each)
        )
        return [each for each in unanswered if each not in self.dismissed]

    def poll(self) -> bool:
        """Take in the answers, send the recipe if it is new, and return whether there is news."""
        news = False
        while (answer := self._worker.receive()) is not None:
            self._take(answer)
            news = True
        if self.opened is None or self.settled:
            return news
        recipe = self.editor.recipe
        overdue = (
            self._trying not in (None, recipe)
            and time.monotonic() - self._since > PATIENCE + self._reading_time
        )
        if overdue or not self._worker.alive:
            self._worker.kill()
            self._start_worker()
        elif self._trying is None and not self._reading:
            self._trying, self._since = recipe, time.monotonic()
            self._worker.send(recipe)
        return news

    def close(self) -> None:
        """End the child process."""
        self._worker.kill()

    def _start_worker(self) -> None:
        self._worker = WorkerProcess("sscwlp_tui.dashboard.importing.worker", "the reader")
        self._worker.send(self.source)
        self._reading, self._trying, self._since = True, None, time.monotonic()

    def _take(self, answer: Opened | RecipeTrial | Failure) -> None:
        if isinstance(answer, Opened):
            self._reading_time = time.monotonic() - self._since
            if self.opened is None:
                self.opened, self.editor = answer, RecipeEditor(answer.recipe)
                self._draft = self.editor.recipe
                self._saved = self._draft, set()
        elif isinstance(answer, RecipeTrial):
            self.trial, self._tried = answer, self._trying or {}
        elif self.opened is None:
            self.failure = answer.message
        else:
            self.trial = RecipeTrial(list(self.tables.values()), [], [Fault(None, None, answer.message)], [])
            self._tried = self._trying or self.editor.recipe
        self._reading, self._trying = False, None


def _about(recipe: dict[str, Any], question: Fault) -> object:
    """The part of a recipe that a question turns on."""
    section = recipe.get(question.section or "")
    if question.key is None or not isinstance(section, dict):
        return section
    return section.get(question.key)
