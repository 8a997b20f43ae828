"""Saving decisions, and reading them from a table."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

from fuzzydedup.api.records.select import fetch_all
from fuzzydedup.dedup.cluster.decisions import Decision, Decisions
from fuzzydedup.errors import DataError, Message, UsageError, listed
from fuzzydedup.files import Table
from fuzzydedup.store.decisions import Entry, add_decisions, load_entries, remove_decisions
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Snapshot

COLUMNS = ("left_id", "right_id", "decision")
WORDS = {True: "same", False: "different", None: "unknown"}

_MEANINGS = {word: meaning for meaning, word in WORDS.items()} | {
    **dict.fromkeys(("yes", "y", "true", "1", "match"), True),
    **dict.fromkeys(("no", "n", "false", "0", "distinct"), False),
}


class Answer(NamedTuple):
    left_id: str
    right_id: str
    same: bool | None
    """None withdraws the decision on the two."""
    note: str | None = None


class SavedDecision(Decision):
    """It unpacks and compares as the two ids and ``same`` alone, which programs rely on."""

    time: datetime | None
    """When it was made, unless that was before times were kept."""
    note: str | None
    lapsed: bool
    """Whether one of its records has left the collection."""

    def to_dict(self) -> dict[str, Any]:
        """The decision as it is listed."""
        stated = dict(zip(COLUMNS, (self.left_id, self.right_id, WORDS[self.same]), strict=True))
        time = self.time and self.time.isoformat()
        return stated | {"time": time, "note": self.note, "lapsed": self.lapsed}


class ContradictionError(DataError):
    """A decision cannot hold together with earlier ones."""


def saved_decisions(snapshot: Snapshot) -> list[SavedDecision]:
    """The decisions, oldest first."""
    entries, decisions = load_entries(snapshot), []
    present = set(snapshot.fetch_ids({id for entry in entries for id in entry[:2]}).ids)
    for left, right, same, time, note in entries:
        decision = SavedDecision(left, right, same)
        decision.time, decision.note = datetime.fromisoformat(time) if time else None, note
        decision.lapsed = not {left, right} <= present
        decisions.append(decision)
    return decisions


def decide(editor: Editor, answers: Sequence[Answer]) -> list[Decision]:
    """Save all of the answers or none. Gives the earlier decisions that they reversed.

    An answer replaces the saved one on the same two records. One that contradicts others, through
    third records or within ``answers``, is refused with the chain that it would break.
    """
    saved = {frozenset(entry[:2]): entry for entry in load_entries(editor)}
    fresh = [answer for answer in answers if frozenset(answer[:2]) not in saved]
    fetch_all(editor, list(dict.fromkeys(id for answer in fresh for id in answer[:2])))
    replaced = {pair: saved.pop(pair) for a in answers if (pair := frozenset(a[:2])) in saved}
    known = Decisions(Decision(*entry[:3]) for entry in saved.values())
    added: dict[frozenset[str], Entry] = {}
    now = datetime.now(UTC).isoformat(timespec="seconds")
    for left, right, same, note in answers:
        if left == right:
            raise UsageError(f'A decision needs two records, but both ids are "{left}".')
        if same not in (True, False, None):
            raise UsageError(f"same must be True, False or None, not {same!r}.")
        if not isinstance(note, str | None):
            raise UsageError(f"A note is a text, not {note!r}.")
        if same is not None:
            decision, pair = Decision(left, right, bool(same)), frozenset((left, right))
            _refuse_contradiction(known, decision)
            known.add(decision)
            old = replaced.get(pair)
            is_repeat = old and old.same == same and note in (None, old.note)
            added[pair] = old if old and is_repeat else Entry(*decision, now, note or None)
    remove_decisions(editor, (entry[:2] for entry in replaced.values()))
    add_decisions(editor, added.values())
    overturned = (old for pair, old in replaced.items() if added.get(pair, old).same != old.same)
    return [Decision(*old[:3]) for old in overturned]


def read_answers(table: Table) -> Iterable[Answer]:
    """The answers in a table of left_id, right_id, decision and, if it has one, note.

    A blank decision is passed over.
    """
    names = [name.strip().lower() for name in table.columns]
    if missing := [name for name in COLUMNS if name not in names]:
        raise DataError(
            f"{table.label} has no column {listed(missing)}. Decisions need {listed(COLUMNS)}."
        )
    places = [names.index(name) for name in COLUMNS]
    rows = (row for batch in table.batches() for row in batch)
    for number, row in enumerate(rows, 1):
        left, right, word = (row[i] for i in places)
        if not (word := word.strip().lower()):
            continue
        if word not in _MEANINGS:
            raise DataError(
                f'{table.label}, row {number:,}: "{word}" is not a decision. '
                f"Write one of {listed(WORDS.values())}."
            )
        note = row[names.index("note")] if "note" in names else None
        yield Answer(left, right, _MEANINGS[word], note or None)


def _refuse_contradiction(known: Decisions, decision: Decision) -> None:
    verdict, chain = known.verdict(decision.left_id, decision.right_id)
    if verdict is not None and verdict != decision.same:
        raise ContradictionError(
            Message(
                f"It cannot be that {decision}, because it was decided that "
                f"{', and '.join(map(str, chain))}. Nothing was saved.",
                "Change one of those first: `fuzzydedup review ID ID` opens a pair again.",
                request='Change one of those first: the decision "unknown" withdraws one.',
            )
        )
