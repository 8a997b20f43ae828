"""A list of suppliers, among them branches, numbered companies and sister companies."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from sample_data import names
from sample_data.entry import abbreviate, mistype
from sample_data.labelled import Table, enter
from sample_data.places import Address, Map
from sample_data.vocabulary import coin, skewed, split, weighted, words

COMPANY_COLUMNS = ("id", "name", "website", "vat_number", "phone", "street", "city", "postcode")

_FAMILIES = weighted({"alone": 88, "branches": 3, "numbered": 4, "sisters": 5})
_NUMERALS = (("I", "II", "III", "IV"), ("1", "2", "3", "4"), ("North", "South", "East", "West"))
_GAPS = {"website": 0.35, "vat": 0.4, "phone": 0.25, "street": 0.1}


class Company(NamedTuple):
    name: str
    form: str
    domain: str
    vat: str
    phone: str
    address: Address


class Registry:
    """A source of companies, no two of which have one name."""

    def __init__(self, rng: Random, rows: int) -> None:
        self._rng, self.map = rng, Map(rng, rows)
        self._coined = coin("brand_endings")
        self._trades = skewed(split(words("companies")["trades"]), head=6)
        self._qualities = skewed(split(words("companies")["qualities"]), head=6)
        self._taken: set[str] = set()

    def company(self) -> Company:
        rng = self._rng
        while True:
            core = rng.choice(self._coined) if rng.random() < 0.55 else names.surname(rng)
            quality = [self._qualities.draw(rng)] * (rng.random() < 0.3)
            name = " ".join([core, *quality, self._trades.draw(rng)])
            if name not in self._taken:
                self._taken.add(name)
                return self._founded(name, self.map.address())

    def companies(self) -> Iterator[Company]:
        rng = self._rng
        while True:
            first, family = self.company(), _FAMILIES.draw(rng)
            if family == "numbered":
                for numeral in rng.choice(_NUMERALS)[: rng.randint(2, 4)]:
                    yield first._replace(name=f"{first.name} {numeral}", vat=self._vat())
                continue
            yield first
            for _ in range(0 if family == "alone" else rng.randint(1, 3)):
                address = self.map.address() if family == "branches" else first.address
                stem = first.name if family == "branches" else first.name.rpartition(" ")[0]
                name = f"{stem} {address.city if family == 'branches' else self._trades.draw(rng)}"
                if name not in self._taken:
                    self._taken.add(name)
                    yield self._founded(name, address)._replace(domain=first.domain)

    def _founded(self, name: str, address: Address) -> Company:
        letters = "".join(filter(str.isalpha, names.drop_accents(name).lower()))
        form = self._rng.choice(split(words("companies")["forms"]))
        phone = self.map.phone(address)
        return Company(name, form, f"{letters}.example", self._vat(), phone, address)

    def _vat(self) -> str:
        return str(self._rng.randrange(10**8, 10**9))


def written_name(rng: Random, company: Company, is_again: bool) -> str:
    """The name as it is registered or, the second time, as someone remembers it."""
    if not is_again:
        return f"{company.name} {company.form}"
    known, name = words("companies"), company.name
    if rng.random() < 0.25:
        name = mistype(rng, name)
    if rng.random() < 0.4:
        name = " ".join(known["abbreviations"].get(word, word) for word in name.split())
    if rng.random() < 0.1:
        name = f"The {name}"
    name += rng.choice(("", f" {company.form}", f", {rng.choice(split(known['forms']))}."))
    if rng.random() < 0.2:
        name += f" {rng.choice(split(known['remarks']))}"
    return name.upper() if rng.random() < 0.15 else name


def make_companies(rows: int = 1000, *, seed: int = 0, duplicates: bool = True) -> Table:
    """Rows under COMPANY_COLUMNS, and the number of each row's company."""
    rng = Random(seed)

    def type_in(company: Company, is_again: bool) -> list[str]:
        street, phone = company.address.street, company.phone
        cells = {
            "website": rng.choice(("{}", "www.{}", "https://www.{}/")).format(company.domain),
            "vat": rng.choice(("", "GB", "GB ")) + company.vat,
            "phone": rng.choice(("{}-{}-{}", "({}) {}{}")).format(phone[:3], phone[3:6], phone[6:]),
            "street": abbreviate(street) if rng.random() < 0.5 else street,
        }
        given = ["" if rng.random() < _GAPS[column] else cell for column, cell in cells.items()]
        name = written_name(rng, company, is_again)
        return [name, *given, company.address.city, company.address.postcode]

    return enter(rng, rows, Registry(rng, rows).companies(), type_in, duplicates=duplicates)
