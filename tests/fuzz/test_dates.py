"""The reading of dates against datetime."""

import re
from datetime import date, datetime, timedelta

from fuzzydedup.dedup.kinds.parse import plain_date
from fuzzydedup.search.refine.dates import Dates, count_votes, readings
from fuzzydedup.text.dates import writes_day_first
from fuzzydedup.text.normalize import normalize
from tests.fuzz.inputs import mutated, rounds, text

CLEAR = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%d-%b-%y", "%B %d, %Y", "%d %B %Y"]
TIMES = {"": "", " %H:%M": " %H:%M", "T%H:%M:%S": " %H:%M:%S", ", %I:%M %p": " %H:%M"}
ZONES = ["", "Z", "+02:00", " UTC", " PST", " AMT", " PMDT", " America/Lima", " Asia/Amman"]
PIECES = [*"0123456789-/.,: t", "12", "31", "2024", "jan", "may", "st", "pm", "mon", "9" * 5000]


def moment(rng):
    """In the hundred years for which two digits are enough."""
    return datetime(1930, 1, 1) + timedelta(rng.randrange(36524), rng.randrange(86400))


def test_a_clear_date_is_read_as_it_was_written(rng):
    for _ in rounds(3000):
        when, (time, shown) = moment(rng), rng.choice(list(TIMES.items()))
        written = when.strftime(rng.choice(CLEAR) + time)
        assert plain_date(written, day_first=rng.random() < 0.5) == f"{when:%Y%m%d}", written
        written = when.strftime(rng.choice(["", "", "%a, ", "%A "])) + written
        written += rng.choice(ZONES) if time and not time.endswith("%p") else ""
        assert readings(normalize(written)) == [when.strftime(f"%Y-%m-%d{shown}")], written


def test_three_numbers_mean_the_days_that_exist(rng):
    for _ in rounds(3000):
        first, second, year = rng.randint(0, 33), rng.randint(0, 14), rng.randint(1890, 2110)
        first, second = rng.sample([first, second], 2)
        written = rng.choice("-/.").join(map(str, (first, second, year)))
        days = []
        for month, day in dict.fromkeys([(second, first), (first, second)]):
            try:
                days.append(str(date(year, month, day)))
            except ValueError:
                continue
        assert readings(written) == days, written


def test_one_telling_date_settles_its_column(rng):
    for _ in rounds(200):
        form = rng.choice(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y"])
        days = [moment(rng).replace(day=rng.randint(13, 28)), *(moment(rng) for _ in range(6))]
        cells = [day.strftime(form) for day in days]
        column = Dates("born", count_votes(cells).copy)
        assert list(map(column.choices, cells)) == [[f"{day:%Y-%m-%d}"] for day in days], cells
        assert writes_day_first(cells) == form.startswith("%d"), cells


def test_any_text_is_no_date_or_one_that_exists(rng):
    for _ in rounds(4000):
        sound = moment(rng).strftime(rng.choice([*CLEAR, "%d/%m/%Y"]) + rng.choice(list(TIMES)))
        written = rng.choice([mutated(rng, sound, PIECES), text(rng, PIECES, 9)])
        plain = plain_date(written, day_first=writes_day_first([written]))
        assert plain == written or plain.isdigit(), written
        assert sum(count_votes([written]).values()) <= 1, written
        for day in readings(normalize(written)):
            if day == normalize(written):  # what starts as ISO text is compared as it stands
                day = f"{day[:7]}-01"
            assert str(date.fromisoformat(day[:10])) == day[:10], written
            assert re.fullmatch(r"( \d\d(:\d\d){1,2}(\.\d+)?)?", day[10:]), written
