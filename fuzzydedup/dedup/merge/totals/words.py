"""Which columns are running totals, by their names, in English and some other languages.

A name must tell of something that piles up on an account. "Total" or "number of" is not enough, as
two records of one firm do not have twice its employees.
"""

import re

from fuzzydedup.dedup.kinds.headers import header_words
from fuzzydedup.dedup.merge.patterns import any_word

# What is counted. A plural needs no other word: "Orders".
_EVENT = (
    r"order|purchase|transaction|booking|reservation|visit|session|login|(page ?)?view|click|open"
    r"|invoice|ticket|attachment|download|referral|stay|appointment|submission|conversion|return"
)
_EVENTS = (
    rf"({_EVENT})s|(e ?mails|messages) (sent|opened|clicked|delivered|received)|times \w+ed"
    r"|events attended|\w*(bestellungen|auftrage|kaufe|besuche|buchungen)|commandes|visites|pedidos"
    r"|(won|lost|closed) deals"
    r"|visitas|ordini|bestellingen|aankopen|ordrar|ordrer|zamowien(ia)?|заказов|заказы|注文回?数"
)
# What accrues: money, points and hours.
_SUMS = (
    r"spent|balance|outstanding|overdue|past due|(amount|total) (due|owed|owing|paid)|store credit"
    r"|life ?time \w+|c?ltv|clv|points|donations|gifts|payments|refunds|contributions|giving"
    r"|volunteer hours|\w*(saldo|guthaben|punkte|spenden|ausgaben|ausgegeben)|spendensumme"
    r"|offene[rn]? (betrag|posten)|solde|depenses?|dons|achats|gastado|compras|donaciones|doacoes"
    r"|puntos|pontos|punti|punten|speso|acquisti|donazioni|besteed|uitgegeven|donaties|баланс|余额"
)
# These are one event's, or say too little, unless a marker stands beside them.
_WITH_MARKER = (
    rf"{_EVENT}|spend(ing)?|gift|donation|donated|given|raised|payment|paid|refund(ed)?|pledge[ds]?"
    r"|invoiced|billed|purchased|sales|amount|deals|calls|activities|nights|betrag|bestellwert"
    r"|opps|opportunities|e ?mails|messages|montant|importe|gastos?|spesa|bedrag"
)
_COUNT = r"count|cnt|(number|num|no|nr) of|^num|^n|nb|anzahl|nombre|numero d[ei]|cantidad|aantal"
_MARKER = rf"{_COUNT}|totals?|totale|totaal|sum|cumulative|ytd|to date|all time|gesamt|summe|cumul"
_NOT_RUNNING = (
    r"average|avg|mean|median|per|rate|ratio|percent(age|ile)?|pct|score|rank|rating|tier|level"
    r"|limit|max(imum)?|min(imum)?|largest|smallest|highest|lowest|first|last|latest|recent|next"
    r"|predicted|expected|estimated|target|goal|threshold|price|revenues?|annual|age|employees"
    r"|id|code|ref|date|day|days|year|since|status|type|frequency|capacity|sheet"
    r"|(number|num|no|nr)s?$|(order|invoice|payment|transaction) total$"
    r"|durchschnitt\w*|letzte[rn]?|erste[rn]?|moyen(ne)?|dernier(e|s)?|premiere?|promedio"
    r"|medi[ao]|ultim[ao]s?|primer[ao]?|gemiddelde?|laatste"
)
# "Orders last 12 months" is a total, where "Last order" is not.
_PERIOD = any_word(
    r"(last|past|this|previous|current) (fiscal )?(days|weeks?|months?|years?)|(year )?to date"
)
_RUN_TOGETHER = re.compile(r"\b(total|lifetime|gesamt|anzahl)(?=\w{4})|(?<=\w{4})(count)\b")

_IS_RUNNING, _IS_NOT_RUNNING = any_word(f"{_EVENTS}|{_SUMS}"), any_word(_NOT_RUNNING)
_NEEDS_MARKER, _IS_MARKED = any_word(_WITH_MARKER), any_word(_MARKER)
_IS_COUNT = any_word(f"{_EVENTS}|{_COUNT}")
_IS_MONEY = any_word("value|amount|sum")
_IS_AMOUNT = any_word(
    r"(amount|\w*betrag|montant|importe|bedrag|donation|gift( size)?|payment|revenue|\w*umsatz)$"
)
_IS_DEAL = re.compile(
    r"^dat(e|um)$|\b(gift|dona|order|purchas|pa(y|id)|transact|invoic|book|close|receiv|sale"
    r"|dons?\b|achat|command|compra|pedido)|spende|bestell|kauf"
)
_IS_CURRENCY = any_word(r"currency( iso)?( code)?$|wahrung|devise|moneda|moeda|valuta|валюта")


def _plain(name: str) -> str:
    words = header_words(re.sub(r"^\s*#( of)?", "number of ", name))
    return _PERIOD.sub("total", _RUN_TOGETHER.sub(r" \1\2 ", words).strip())


def names_total(name: str) -> bool:
    words = _plain(name)
    if "%" in name or name.rstrip().endswith("#") or _IS_NOT_RUNNING.search(words):
        return False
    return bool(
        _IS_RUNNING.search(words) or (_NEEDS_MARKER.search(words) and _IS_MARKED.search(words))
    )


def names_count(name: str) -> bool:
    """Whether a column counts things, and so has no currency."""
    words = _plain(name)
    return bool(_IS_COUNT.search(words)) and not _IS_MONEY.search(words)


def names_money(name: str) -> bool:
    return bool(_IS_AMOUNT.search(_plain(name)))


def names_deal(name: str) -> bool:
    """Whether a column of dates tells when money changed hands."""
    return bool(_IS_DEAL.search(header_words(name)))


def names_currency(name: str) -> bool:
    return bool(_IS_CURRENCY.search(header_words(name)))
