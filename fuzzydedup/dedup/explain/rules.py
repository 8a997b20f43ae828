"""Naming the hard rules that bear on two rows."""

from fuzzydedup.dedup.clean.records import Hashes
from fuzzydedup.dedup.cluster.rules import Rules, differ
from fuzzydedup.dedup.explain.evidence import Evidence, Explanation, Row
from fuzzydedup.text.column import encode_columns

_APART, _TOGETHER = "(rule: apart by {})", "(rule: together by {})"


def with_rules(
    explanation: Explanation, rules: Rules, left: Row, right: Row, of_clusters: Hashes | None = None
) -> Explanation:
    """The rules go first, and set the confidence. The bits stay those of the evidence.

    ``of_clusters`` has a line of keys for staying apart for the cluster of each row.
    """
    if not rules.columns:
        return explanation
    rows = [[row[name] for name in rules.columns] for row in (left, right)]
    keys = rules.keys(encode_columns(rules.columns, [rows]))
    held = keys.apart if of_clusters is None else of_clusters
    barred = [
        Evidence(_APART.format(name), left[name], right[name], _why_apart(is_own), 0.0)
        for name, is_own, is_held in zip(
            rules.apart, differ(*keys.apart), differ(*held), strict=True
        )
        if is_held
    ]
    effect = "but a rule that keeps them apart wins" if barred else "so they are one"
    shared = [
        Evidence(_TOGETHER.format(name), left[name], right[name], f"the same, {effect}", 0.0)
        for name, one, other in zip(rules.together, *keys.together, strict=True)
        if one == other != 0
    ]
    return explanation._replace(
        evidence=barred + shared + explanation.evidence,
        confidence=0.0 if barred else 1.0 if shared else explanation.confidence,
    )


def deciding_rule(explanation: Explanation) -> str | None:
    """In words, the rule that settles a pair, if any does."""
    for form, verdict in ((_APART, "keeps them apart"), (_TOGETHER, "joins them")):
        start = form.partition("{")[0]
        for column, *_ in explanation.evidence[:1]:
            if column.startswith(start):
                return f"The rule on {column[len(start) : -1]} {verdict}, whatever the evidence."
    return None


def _why_apart(is_own: bool) -> str:
    return f"{'different' if is_own else 'different in their clusters'}, so they stay apart"
