"""Fitting the model to a survey, with no labels, by expectation-maximisation.

Each round shares every surveyed pair among the accounts by how well they explain it, and then
re-estimates from those shares:

- *match*: how often duplicates reach each level in each field;
- *chance*: the same for all other pairs;
- *excess*: for each rival, the share of its pairs at each level that chance does not explain.

Every estimate is pulled towards the priors and held within bounds. Unbounded, the match class
drifts to whatever dependence between columns is largest, which is seldom the duplicates.
"""

from collections.abc import Sequence

import numpy as np

from fuzzydedup.dedup import priors
from fuzzydedup.dedup.accounts import FREE, TIED, Account, accounts_for
from fuzzydedup.dedup.kinds import Role
from fuzzydedup.dedup.levels import BANDS, LEVELS, TWO_PEOPLE, Level, Method
from fuzzydedup.dedup.model import Floats, Model
from fuzzydedup.dedup.scheme import Field, Scheme, are_people
from fuzzydedup.dedup.survey import Survey

_ROUNDS = 25

# How many pairs each prior is worth.
_MATCH_PRIOR = 30
_CHANCE_PRIOR = 2000
_RIVAL_PRIOR = 10
_UNSEEN_IN_EACH = 1.5  # pairs added to every account: in five rows, spouses are as likely as not
_UNSEEN_PAIRS = 300  # added to chance, so that two rows alone need evidence to be one

_LEAST_CHANCE = 0.02  # of the pairs at any level, this share is never put down to matches
_LEAST_OF_PRIOR = 0.02  # near misses are too rare for the survey to show that they are any rarer
# One pair drawn at random stands for very many, but may speak for only one in so many of a class.
_MATCH_VOICES = 1000
_RIVAL_VOICES = 100
_EXPECTED_SHARING = 0.7  # of a rival's pairs, in a field that they are free to share
_SHARED_MAILBOX = 0.25  # people share one this much less readily than a door or a phone
_ALIKE_RELATIVES = 0.04  # parents like names such as Tim and Tom, for twins above all
_TWO_TYPOS_TO_ONE = 3
_MOVERS = np.array([0.05, 1.0])  # the fewest and most pairs who moved, for each who did not


def learn(scheme: Scheme, survey: Survey) -> Model:
    """The model that best explains the survey."""
    fit = _Fit(scheme, survey)
    for _ in range(_ROUNDS):
        fit.improve()
    return fit.model()


def _shares(counts: Floats) -> Floats:
    return np.asarray(counts / counts.sum(axis=1, keepdims=True))


def _level_bounds(fields: Sequence[Field], accounts: Sequence[Account]) -> Floats:
    """The accounts' bounds by level. They are on agreeing, and spare what is merely alike."""
    bounds = np.array([account.bounds for account in accounts]).T[:, None, :].repeat(LEVELS, 1)
    for f, field in enumerate(fields):
        for a, account in enumerate(accounts):
            if not 0 < account.bounds[f] < FREE:
                continue
            if field.method == Method.EMAIL:  # namesakes have alike addresses
                bounds[f, Level.TYPO :, a] = FREE
            elif field.method in (Method.CODE, Method.DATE):  # and neighbours alike numbers
                bounds[f, [Level.TYPOS, Level.SIMILAR_3], a] = FREE
            elif field.method == Method.WORDS:
                spared = Level.CONTAINED if account.has_alike_names else Level.SIMILAR_5
                bounds[f, spared if field.role == Role.NAME else Level.NUMBER :, a] = FREE
    return bounds


class _Fit:
    """The estimates. Arrays are by field, then level, then account."""

    def __init__(self, scheme: Scheme, survey: Survey) -> None:
        self._scheme, self._survey, fields = scheme, survey, scheme.fields
        self._accounts = accounts_for(fields)
        self._matches = sum(account.is_match for account in self._accounts)
        self._bounds = _level_bounds(fields, self._accounts)
        is_given = np.array([f.role == Role.NAME and f.kind == "given" for f in fields])
        self._relatives = np.outer(is_given, np.arange(len(self._accounts)) > self._matches)
        is_mailbox = [are_people(fields) and f.kind == "email" for f in fields]
        self._readiness = np.where(is_mailbox, _SHARED_MAILBOX, 1)
        self._unseen = _UNSEEN_IN_EACH * np.array(
            [self._readiness[list(account.anchors)].prod() for account in self._accounts]
        )
        self._tied = self._bounds == TIED
        self._prior_match = np.array([priors.among_matches(field) for field in fields])
        self._prior_chance = np.array([priors.by_chance(field) for field in fields])
        self._most_chance = np.array(
            [priors.most_by_chance(f, is_lone=len(fields) == 1) for f in fields]
        )
        self._seen = np.array(
            [np.bincount(cells >> 4, survey.weights, LEVELS) for cells in survey.cells.T], float
        )
        self._seen[:, Level.BLANK] = 0

        self._match = self._prior_match
        self._chance = self._estimate_chance(np.zeros_like(self._seen))
        self._excess = self._expected_excess()
        first_guess = np.full(len(self._accounts), survey.rows / 4)
        first_guess[1 : self._matches] /= 10
        self._pairs = self._estimate_pairs(first_guess)

    def improve(self) -> None:
        """Do one round."""
        model, survey, matches = self.model(), self._survey, self._matches
        heaviest = np.maximum(self._pairs / _RIVAL_VOICES, survey.scale)
        heaviest[:matches] = max(self._pairs[0] / _MATCH_VOICES, survey.scale)
        counts = model.mixture.tally(survey.cells.reshape(-1), survey.weights, heaviest)
        counts = counts.reshape(len(self._seen), LEVELS, BANDS, -1)
        self._pairs = self._estimate_pairs(counts[0].sum(axis=(0, 1)))
        counts[:, Level.BLANK] = 0
        by_level = counts.sum(axis=2)
        self._match = self._estimate_match((by_level * self._tied)[..., :matches].sum(axis=2))
        self._chance = self._estimate_chance(by_level[..., :matches].sum(axis=2))
        beyond_chance = counts * (1 - model.plain[:, :, None, :] / model.ratios)
        self._excess = self._estimate_excess(beyond_chance.sum(axis=2), by_level)

    def _estimate_pairs(self, counted: Floats) -> Floats:
        pairs = counted + self._unseen
        if self._survey.is_across:  # a row is expected to have about one partner
            pairs[0] = min(pairs[0], self._survey.rows / 2 + _UNSEEN_IN_EACH)
        pairs[1 : self._matches] = counted[1 : self._matches] - 1
        pairs[1 : self._matches] = np.clip(pairs[1 : self._matches], *pairs[0] * _MOVERS)
        # Chance keeps all pairs, so a rival is left only what chance cannot explain.
        pairs[self._matches] = self._survey.pairs + _UNSEEN_PAIRS
        return np.asarray(pairs)

    def _estimate_match(self, counts: Floats) -> Floats:
        counts = np.maximum(counts - self._survey.scale, 0)  # a pair may not vouch for itself
        match = _shares(counts + _MATCH_PRIOR * self._survey.scale * self._prior_match)
        if len(match) == 1:  # a lone field cannot show that its weak agreements are matches
            match = (match + self._prior_match) / 2
        rows = zip(self._scheme.fields, match, self._prior_match, strict=True)
        return np.array([priors.credible(*row, is_across=self._survey.is_across) for row in rows])

    def _estimate_chance(self, matched: Floats) -> Floats:
        least = _LEAST_CHANCE * self._seen
        counts = np.maximum(self._seen - matched, least) + _CHANCE_PRIOR * self._prior_chance
        ceiling = np.maximum(self._most_chance, least / counts.sum(axis=1, keepdims=True))
        floor = _LEAST_OF_PRIOR * self._prior_chance
        floor[:, Level.SAME], floor[:, Level.BLANK] = 0, 1
        chance = np.maximum(np.minimum(_shares(counts), ceiling), floor)
        # By chance, names are two typos apart many times as often as one.
        own = self._most_chance[:, Level.TYPO] < 1
        by_density = np.maximum(counts[:, Level.TYPOS] / _TWO_TYPOS_TO_ONE, least[:, Level.TYPO])
        by_density /= counts.sum(axis=1)
        chance[own, Level.TYPO] = np.minimum(chance[:, Level.TYPO], by_density)[own]
        return np.asarray(chance)

    def _expected_excess(self) -> Floats:
        expected = _EXPECTED_SHARING * self._readiness[:, None, None]
        sharing = np.minimum(self._bounds[:, [Level.SAME]], expected)
        excess = self._match[..., None] * sharing
        excess[:, Level.DIFFERENT] = 0
        excess[:, Level.LOOKALIKE][self._relatives] = _ALIKE_RELATIVES
        return np.asarray(excess)

    def _estimate_excess(self, counts: Floats, totals: Floats) -> Floats:
        prior = _RIVAL_PRIOR * self._survey.scale
        excess = counts + prior * self._expected_excess()
        excess /= totals.sum(axis=1, keepdims=True) + prior
        bounds = np.minimum(self._bounds, FREE)
        limits = np.where(bounds < FREE, bounds * self._match[..., None], 1)
        limits[:, Level.DIFFERENT] = 0
        limits[:, Level.LOOKALIKE][self._relatives] = _ALIKE_RELATIVES
        return np.asarray(np.minimum(excess, limits))

    def model(self) -> Model:
        """The model that the present estimates make."""
        ratio = self._match / self._chance
        ratio[:, Level.DIFFERENT] = np.minimum(ratio[:, Level.DIFFERENT], 1)
        shared = np.where(self._tied, ratio[..., None], self._excess / self._chance[..., None])
        rest = np.maximum(1 - self._excess.sum(axis=1, keepdims=True), 1e-4)
        plain = np.where(self._tied, 0, rest)

        # An anchor takes no account of rarity: n rows that share a value make n * n pairs of
        # rivals but only about n of duplicates, so a commoner value favours the rival.
        agreeing = self._match.copy()
        agreeing[:, Level.CONTAINED + 1 :] *= 1e-3
        anchored = _shares(agreeing) / self._chance
        for a, account in enumerate(self._accounts):
            for f in account.anchors:
                plain[f, :, a], shared[f, :, a] = anchored[f], 0

        for f, field in enumerate(self._scheme.fields):
            if field.kind in ("gender", "identifier"):
                self._tell_twins_apart(f, plain[f], shared[f])
            if field.kind in priors.FIXED_BITS:
                plain[f], shared[f] = 1, 0
                for level, bits in priors.FIXED_BITS[field.kind].items():
                    plain[f, level, : self._matches] = 2**bits
        plain[:, Level.BLANK], shared[:, Level.BLANK] = 1, 0
        names = tuple(account.name for account in self._accounts)
        rarity = self._survey.rarity
        return Model(self._scheme, names, self._matches, self._pairs, plain, shared, rarity)

    def _tell_twins_apart(self, f: int, plain: Floats, shared: Floats) -> None:
        """Set one field's ratios where it differs.

        How often it slips is learned only from duplicates whose given names agree. Among the rest
        are twins, who would teach that it slips all the time.
        """
        levels = [Level.DIFFERENT, TWO_PEOPLE]
        slip = min(self._match[f, Level.DIFFERENT] / self._chance[f, levels].sum(), 1)
        trust = max(1 - slip / priors.CARELESS, 0)
        plain[TWO_PEOPLE], shared[TWO_PEOPLE] = 1, 0
        plain[levels, : self._matches] = [[slip], [slip ** (1 + priors.TWO_PEOPLE_POWER * trust)]]
        shared[levels, : self._matches] = 0
