"""Finding the columns that are about a record and not its person, whatever they are called.

Two rows with one full name and one e-mail address, phone, street or firm are nearly always one
person. A column that agrees among those no more than by chance says when, or by whom, the row was
entered. Left in, it would speak against every duplicate before anything had been learned.

What might tell a father from his son is never tested, as a list with no duplicates has only those.
"""

from collections.abc import Sequence

import numpy as np

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.records import Records
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.levels import ONLY_APART

_WITNESSES = ("email", "phone", "street", "organisation")


def unrelated_columns(fields: Sequence[Field], sample: Records) -> set[str]:
    kinds, codes = [field.kind for field in fields], sample.codes
    given = next(number for number, field in enumerate(fields) if field.role == Role.NAME)
    if kinds[given] != "given" or "surname" not in kinds:
        return set()
    surname = kinds.index("surname")
    order = np.lexsort((codes[:, given], codes[:, surname]))
    left, right = codes[order[:-1]], codes[order[1:]]
    both = (left != 0) & (right != 0)
    same = both & (left == right)
    witnesses = same[:, [number for number, kind in enumerate(kinds) if kind in _WITNESSES]]
    is_repeat = same[:, given] & same[:, surname] & witnesses.any(axis=1)

    def is_unrelated(number: int, field: Field) -> bool:
        is_doubted = field.role == Role.OTHER or field.kind in ("identifier", "website")
        is_own = number == surname or field.kind in _WITNESSES or field.method in ONLY_APART
        heard = same[is_repeat & both[:, number], number]
        if is_own or not is_doubted or len(heard) < tuning.FEWEST_REPEATS:
            return False
        counts = np.bincount(codes[:, number])[1:]
        chance = ((counts / counts.sum()) ** 2).sum()
        return bool(heard.mean() - chance <= tuning.UNRELATED * (1 - chance))

    verdicts = [(field, is_unrelated(number, field)) for number, field in enumerate(fields)]
    needed = {name for f, verdict in verdicts if not verdict for name in f.columns}
    return {name for f, verdict in verdicts if verdict for name in f.columns} - needed
