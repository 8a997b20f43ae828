"""Saving decisions, and reading them from a table."""

from collections.abc import Iterable, Sequence

from fuzzydedup.api.records.select import fetch_all
from fuzzydedup.dedup.cluster.decisions import Decision, Decisions
from fuzzydedup.errors import DataError, Message, UsageError, listed
from fuzzydedup.files import Table
from fuzzydedup.store.decisions import add_decisions, load_decisions, remove_decisions
from fuzzydedup.store.editor import Editor

Answer = tuple[str, str, bool | None]
"""Two ids, and whether they are the same; None withdraws the decision on them."""

COLUMNS = ("left_id", "right_id", "decision")
WORDS = {True: "same", False: "different", None: "unknown"}

_MEANINGS = {word: meaning for meaning, word in WORDS.items()} | {
    **dict.fromkeys(("yes", "y", "true", "1", "match"), True),
    **dict.fromkeys(("no", "n", "false", "0", "distinct"), False),
}


class ContradictionError(DataError):
    """A decision cannot hold together with earlier ones."""


def decide(editor: Editor, answers: Sequence[Answer]) -> list[Decision]:
    """Save all of the answers or none. Gives the earlier decisions that they reversed.

    An answer replaces the saved one on the same two records. One that contradicts others, through
    third records or within ``answers``, is refused with the chain that it would break.
    """
    saved = {frozenset(d[:2]): Decision(*d) for d in load_decisions(editor)}
    fresh = [answer for answer in answers if frozenset(answer[:2]) not in saved]
    fetch_all(editor, list(dict.fromkeys(id for answer in fresh for id in answer[:2])))
    replaced = {pair: saved.pop(pair) for a in answers if (pair := frozenset(a[:2])) in saved}
    known = Decisions(saved.values())
    added: dict[frozenset[str], Decision] = {}
    for left, right, same in answers:
        if left == right:
            raise UsageError(f'A decision needs two records, but both ids are "{left}".')
        if same not in (True, False, None):
            raise UsageError(f"same must be True, False or None, not {same!r}.")
        if same is not None:
            decision = added[frozenset((left, right))] = Decision(left, right, bool(same))
            _refuse_contradiction(known, decision)
            known.add(decision)
    remove_decisions(editor, (decision[:2] for decision in replaced.values()))
    add_decisions(editor, added.values())
    return [old for pair, old in replaced.items() if pair in added and added[pair].same != old.same]


def read_answers(table: Table) -> Iterable[Answer]:
    """The answers in a table of left_id, right_id and decision. A blank decision is passed over."""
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
        yield left, right, _MEANINGS[word]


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
