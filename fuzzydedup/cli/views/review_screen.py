"""The review screen: one pair at a time, one key for each answer."""

import sys
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import typer
from rich.console import Group
from rich.text import Text

from fuzzydedup.api.collection import Collection, stored
from fuzzydedup.api.duplicates.browse import View
from fuzzydedup.api.duplicates.decisions import ContradictionError, SavedDecision
from fuzzydedup.cli.terminal.console import console, printable, tell
from fuzzydedup.cli.views.evidence import percent, side_by_side
from fuzzydedup.errors import counted

Question = tuple[str, str, float | None]
"""Two ids, and the confidence that they are one if it is known."""

_KEYS = {"y": "same", "n": "different", "s": "skip", "u": "undo", "q": "quit"}
_ANSWERS = {"same": True, "different": False}


class _Step(NamedTuple):
    question: Question
    action: str
    before: SavedDecision | None  # the decision that it replaced


class Session:
    """Keys come from the terminal as they are pressed, or else from standard input."""

    def __init__(
        self, collection: Collection, questions: Iterator[Question], note: str | None
    ) -> None:
        self._collection, self._note = collection, note
        self._questions = questions
        self._again: list[Question] = []
        self._steps: list[_Step] = []
        self._remark = ""
        self._screen = console()
        self._view = View(stored(collection))

    def run(self) -> None:
        with self._screen.screen():
            while question := self._again.pop() if self._again else next(self._questions, None):
                self._show(question)
                action = _read_action()
                if action == "quit":
                    break
                self._act(question, action)
        tally = Counter(step.action for step in self._steps)
        saved = tally["same"] + tally["different"]
        summary = f"Saved {counted(saved, 'decision')}"
        if saved:
            summary += (
                f": {tally['same']} same, {tally['different']} different. "
                "Run `fuzzydedup dedup` to apply them"
            )
        tell(f"{summary}." if question or self._steps else "No doubtful pairs are left.")

    def _act(self, question: Question, action: str) -> None:
        self._remark = ""
        if action == "undo":
            self._again.append(question)
            self._undo()
            return
        before = self._decided(question)
        try:
            if action in _ANSWERS:
                self._collection.decide(*question[:2], same=_ANSWERS[action], note=self._note)
            self._steps.append(_Step(question, action, before))
        except ContradictionError as error:
            self._remark = str(error)
            self._again.append(question)

    def _undo(self) -> None:
        if not self._steps:
            self._remark = "There is nothing to undo."
            return
        question, action, before = self._steps.pop()
        if action in _ANSWERS:
            same, note = (before.same, before.note or "") if before else (None, None)
            self._collection.decide(*question[:2], same=same, note=note)
        self._again.append(question)

    def _decided(self, question: Question) -> SavedDecision | None:
        pair = set(question[:2])
        return next((d for d in self._collection.decisions() if set(d[:2]) == pair), None)

    def _show(self, question: Question) -> None:
        left, right, confidence = question
        records = self._collection[left], self._collection[right]
        heading = Text.assemble(
            (f"Pair {len(self._steps) + 1}: are these one and the same?", "bold")
        )
        if confidence is not None:
            heading.append(f"  confidence {percent(confidence)}", "dim")
        if (before := self._decided(question)) is not None:
            heading.append(f"  decided before: {'same' if before.same else 'different'}", "dim")
        keys = (
            Text.assemble((f" {key} ", "reverse"), f" {action}") for key, action in _KEYS.items()
        )
        foot = Group(Text(printable(self._remark), "red"), Text("  ").join(keys))
        names = self._view.shown(records).names
        for count_shown in range(len(names), -1, -1):
            table = side_by_side(
                (left, right), *records, names[:count_shown], len(names) - count_shown
            )
            whole = Group(heading, "", table, foot)
            is_short = len(self._screen.render_lines(whole)) < self._screen.height
            if is_short or count_shown <= 1 or not self._screen.is_terminal:
                break
        self._screen.clear()
        self._screen.print(whole)


def _read_action() -> str:
    """The next key that means something. The end of input, Ctrl-C and Ctrl-D all quit."""
    while True:
        try:
            key = typer.getchar() if sys.stdin.isatty() else sys.stdin.read(1)
        except (EOFError, KeyboardInterrupt):
            return "quit"
        if action := _KEYS.get(key.lower() or "q"):
            return action
