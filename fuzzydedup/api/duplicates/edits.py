"""Changes to whole clusters, made as decisions. Each gives the answers that would undo it."""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise

from fuzzydedup.api.duplicates.decisions import Answer, decide
from fuzzydedup.dedup.cluster.decisions import Decision, Decisions
from fuzzydedup.store.decisions import load_decisions
from fuzzydedup.store.editor import Editor


def confirm(editor: Editor, groups: Iterable[Sequence[str]]) -> list[Answer]:
    """The records of each group are one, whatever was decided of them before."""
    saved, answers = _saved(editor), list[Answer]()
    bound = Decisions(saved).groups()
    for group in groups:
        everyone = {
            *group,
            *chain.from_iterable(ids for ids in bound if not set(group).isdisjoint(ids)),
        }
        answers += (Answer(a, b, None) for a, b, same in saved if not same and {a, b} <= everyone)
        answers += (Answer(group[0], id, True) for id in group[1:])
    return _apply(editor, saved, answers)


def take_out(editor: Editor, id: str, others: Sequence[str]) -> list[Answer]:
    """A record differs from the others. Those that were joined only through it stay joined."""
    saved = _saved(editor)
    partners = [b if a == id else a for a, b, same in saved if same and id in (a, b)]
    answers = [Answer(id, partner, None) for partner in partners]
    answers += (Answer(a, b, True) for a, b in pairwise(partners))
    answers += (Answer(id, other, False) for other in others)
    return _apply(editor, saved, answers)


def _saved(editor: Editor) -> list[Decision]:
    return list(map(Decision._make, load_decisions(editor)))


def _apply(editor: Editor, saved: list[Decision], answers: list[Answer]) -> list[Answer]:
    before = {frozenset(decision[:2]): decision.same for decision in saved}
    latest = {frozenset(answer[:2]): answer for answer in answers}
    decide(editor, list(latest.values()))
    return [answer._replace(same=before.get(pair)) for pair, answer in latest.items()]
