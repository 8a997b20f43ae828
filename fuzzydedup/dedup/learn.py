"""Fitting the model to a survey, with no labels, by expectation-maximisation.

Each round shares every surveyed pair among the accounts by how well they explain it, and then
re-estimates from those shares:

- *match*: how often duplicates reach each level in each field;
- *chance*: the same for all other pairs;
- *excess*: for each rival, the share of its pairs at each level that chance does not explain.

Every estimate is pulled towards the priors and held within the accounts' bounds.
"""

import numpy as np

from fuzzydedup.dedup.accounts import FREE, TIED, accounts_for
from fuzzydedup.dedup.kinds import KINDS, Role
from fuzzydedup.dedup.levels import BANDS, LEVELS, Level, Method
from fuzzydedup.dedup.model import Floats, Model
from fuzzydedup.dedup.priors import SUFFIX_BITS, prior_levels
from fuzzydedup.dedup.scheme import Field, Scheme
from fuzzydedup.dedup.survey import Survey

_ROUNDS = 25

# How many pairs the priors are worth.
_MATCH_PRIOR = 30
_CHANCE_PRIOR = 2000
_RIVAL_PRIOR = 10

_LEAST_CHANCE = 0.02  # of the pairs at any level, this share is never put down to matches
_LEAST_OF_PRIOR = 0.02  # near misses are too rare for the survey to show that they are any rarer
_MOVERS = (0.02, 0.5)  # the fewest and most pairs who moved, for each who did not
_FREEFROM = Level.SIMILAR_5
_NAMECAP = 0.2
_FEWEST_VOICES = 1000
_MOST_OF_PRIOR = 12
_NAME_CHANCE = {
    Level.SAME: 1e-6,
    Level.VARIANT: 1e-6,
    Level.TYPO: 5e-6,
    Level.TYPOS: 5e-6,
    Level.CONTAINED: 2e-5,
}
_UNLIKE = Level.SIMILAR_4  # and worse


def learn(scheme: Scheme, survey: Survey) -> Model:
    """The model that best explains the survey."""
    fit = _Fit(scheme, survey)
    for _ in range(_ROUNDS):
        fit.improve()
    return fit.model()


def _shares(counts: Floats) -> Floats:
    return np.asarray(counts / counts.sum(axis=1, keepdims=True))


def _first_unbounded(field: Field) -> int:
    """Bounds are on agreeing. Branches have alike names, and namesakes alike e-mail addresses."""
    return {Method.EMAIL: Level.TYPO, Method.WORDS: Level.NUMBER}.get(field.method, LEVELS)


class _Fit:
    """The estimates. Arrays are by field, then level, then account."""

    def __init__(self, scheme: Scheme, survey: Survey) -> None:
        self._scheme, self._survey, fields = scheme, survey, scheme.fields
        self._accounts = accounts_for(fields)
        self._matches = sum(account.is_match for account in self._accounts)
        self._bounds = np.array([account.bounds for account in self._accounts]).T[:, None, :]
        self._tied = self._bounds == TIED
        self._prior_match, self._prior_chance = np.array(
            [prior_levels(f) for f in fields]
        ).swapaxes(0, 1)
        self._seen = np.array(
            [np.bincount(c >> 4, survey.weights, LEVELS) for c in survey.cells.T], float
        )
        self._seen[:, Level.BLANK] = 0

        self._match = self._prior_match
        self._chance = self._estimate_chance(np.zeros_like(self._seen))
        self._excess = self._expected_excess()
        self._pairs = np.full(len(self._accounts), survey.rows / 4 + 1)
        self._pairs[1 : self._matches] /= 10
        self._pairs[self._matches] = survey.pairs + 1

    def improve(self) -> None:
        model, survey, matches = self.model(), self._survey, self._matches
        counts = model.mixture.tally(
            survey.cells.reshape(-1),
            survey.weights,
            max(survey.scale, self._pairs[0] / _FEWEST_VOICES),
        )
        counts = counts.reshape(len(self._seen), LEVELS, BANDS, -1)
        self._pairs = self._estimate_pairs(counts[0].sum(axis=(0, 1)))
        counts[:, Level.BLANK] = 0
        by_level = counts.sum(axis=2)
        self._match = self._estimate_match((by_level * self._tied)[..., :matches].sum(axis=2))
        self._chance = self._estimate_chance(by_level[..., :matches].sum(axis=2))
        beyond_chance = counts * (1 - model.plain[:, :, None, :] / model.ratios)
        self._excess = self._estimate_excess(beyond_chance.sum(axis=2), by_level)

    def _estimate_pairs(self, counted: Floats) -> Floats:
        pairs = counted + 0.25
        pairs[0] += 1
        pairs[1 : self._matches] = np.clip(pairs[1 : self._matches], *pairs[0] * np.array(_MOVERS))
        # Chance keeps all pairs, so a rival is left only what chance cannot explain.
        pairs[self._matches] = self._survey.pairs + 1
        return pairs

    def _estimate_match(self, counts: Floats) -> Floats:
        match = _shares(counts + _MATCH_PRIOR * self._survey.scale * self._prior_match)
        short = [field.method != Method.WORDS for field in self._scheme.fields]
        weak = slice(Level.SIMILAR_1, Level.DIFFERENT)
        match[short, weak] = np.minimum(match, _MOST_OF_PRIOR * self._prior_match)[short, weak]
        match = _shares(match)
        unlike = match[:, _UNLIKE:].sum(axis=1)
        kept = np.minimum(
            unlike,
            [
                min(KINDS[f.kind].most_changes, _NAMECAP if f.role == Role.NAME else 1)
                for f in self._scheme.fields
            ],
        )
        match[:, _UNLIKE:] *= (kept / unlike)[:, None]
        match[:, :_UNLIKE] *= ((1 - kept) / (1 - unlike))[:, None]
        return match

    def _estimate_chance(self, matched: Floats) -> Floats:
        counts = np.maximum(self._seen - matched, _LEAST_CHANCE * self._seen)
        chance = _shares(counts + _CHANCE_PRIOR * self._prior_chance)
        fields = self._scheme.fields
        for number, field in enumerate(fields):
            if (
                field.role == Role.NAME
                and field.method == Method.WORDS
                and (field.kind == "organisation" or len(fields) == 1)
            ):
                least = (
                    _LEAST_CHANCE
                    * self._seen[number]
                    / max(self._seen[number].sum(), _CHANCE_PRIOR)
                )
                for level, most in _NAME_CHANCE.items():
                    chance[number, level] = min(chance[number, level], max(most, least[level]))
        floor = _LEAST_OF_PRIOR * self._prior_chance
        floor[:, Level.SAME], floor[:, Level.BLANK] = 0, 1
        return np.asarray(np.maximum(chance, floor))

    def _expected_excess(self) -> Floats:
        excess = self._match[..., None] * np.minimum(self._bounds, 0.5)
        excess[:, Level.DIFFERENT] = 0
        return np.asarray(excess)

    def _estimate_excess(self, counts: Floats, totals: Floats) -> Floats:
        prior = _RIVAL_PRIOR * self._survey.scale
        excess = counts + prior * self._expected_excess()
        excess /= totals.sum(axis=1, keepdims=True) + prior
        limits = np.where(
            self._bounds < FREE, np.minimum(self._bounds, 1) * self._match[..., None], 1
        )
        for number, field in enumerate(self._scheme.fields):
            spared = [
                rival > self._matches and (field.role != Role.NAME or account.has_alike_names)
                for rival, account in enumerate(self._accounts)
            ]
            limits[number, _first_unbounded(field) :, spared] = 1
            if field.role == Role.NAME and field.method == Method.WORDS:
                limits[number, _FREEFROM:, self._matches + 1 :] = 1
        limits[:, Level.DIFFERENT] = 0
        return np.asarray(np.minimum(excess, limits))

    def model(self) -> Model:
        """The model that the present estimates make."""
        chance = self._chance[..., None]
        ratio = self._match[..., None] / chance
        ratio[:, Level.DIFFERENT] = np.minimum(ratio[:, Level.DIFFERENT], 1)
        shared = np.where(self._tied, ratio, self._excess / chance)
        rest = np.maximum(1 - self._excess.sum(axis=1, keepdims=True), 1e-4)
        plain = np.where(self._tied, 0, rest).repeat(LEVELS, axis=1)

        # An anchor takes no account of rarity: n rows that share a value make n * n pairs of
        # rivals but only about n of duplicates, so a commoner value favours the rival.
        agreeing = self._match.copy()
        agreeing[:, Level.CONTAINED + 1 :] *= 1e-3
        anchored = _shares(agreeing) / self._chance
        for number, account in enumerate(self._accounts):
            if account.anchor >= 0:
                shared[account.anchor, :, number] = 0
                plain[account.anchor, :, number] = anchored[account.anchor]

        for number, field in enumerate(self._scheme.fields):
            if field.method == Method.SUFFIX:
                plain[number], shared[number] = 1, 0
                for level, bits in SUFFIX_BITS.items():
                    plain[number, level, : self._matches] = 2**bits
        plain[:, Level.BLANK], shared[:, Level.BLANK] = 1, 0
        names = tuple(account.name for account in self._accounts)
        return Model(
            self._scheme, names, self._matches, self._pairs, plain, shared, self._survey.rarity
        )
