"""Reading consent from words, in English and some other languages.

A column's name and its values are read alike: "Do not call" means the same over a column of yes and
no as it does in a column called "Status". All words here are normalised.
"""

import re
from enum import IntEnum

from fuzzydedup.dedup.kinds.headers import header_words
from fuzzydedup.dedup.merge.patterns import any_word
from fuzzydedup.text.dates import parse_date


class Stance(IntEnum):
    """What a cell says. The higher is the more cautious."""

    SILENT = 0
    GIVEN = 1
    UNCLEAR = 2
    WITHHELD = 3
    REFUSED = 4


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


YES = _set(
    "yes y true t 1 1.0 -1 x on checked ✓ ✔ ☑ ✅ ja j wahr waar oui o vrai si s sim verdadero"
    " verdadeiro vero tak ano igen kylla evet да ναι はい 是 예"
)
NO = _set(
    "no n false f 0 0.0 off unchecked ☐ nein falsch nee onwaar non faux falso"
    " nao nej nei nie ne nem ei hayir нет οχι いいえ 否 아니오"
)
NONE = _set("none keine aucun aucune ninguno nenhum nessuno geen")
ON = _set("active enabled confirmed set")
OFF = _set("inactive disabled")
"""Under a name such as "Opt-out", these say whether the refusal stands."""

_CHANNEL = (
    r"(e ?)?mail(s|ings?|en|able)?|sms|texts?|calls?|(tele)?phone|post(al)?|fax|whatsapp|letters?"
    r"|contact(ed|able|s|er|ar|are)?|communications?|notifications?|messages?|appeals?|offers"
    r"|kontakt\w*|anruf\w*|telefon\w*|courriels?|courrier|appel(s|er)?|correos?|llamar|llamadas"
    r"|ligar|chiamare|bellen|benaderen"
)
# Found inside words too, as German and many databases run theirs together.
_GRANT = (
    r"consent|opt(ed)? ?in(?![a-z]{2})|optin|subscribe|newsletter|marketing|gdpr|permission|solicit"
    r"|mailing ?list|promotion(s|al)|einwillig|einverst|zustimm|dsgvo|werbe|werbung|angemeldet"
    r"|abonn(e|ier)|rgpd|lgpd|infolettre|publici|\binscri[tp]|suscri[tpb]|boletin|consenso"
    r"|\biscritt|toestemming|nieuwsbrief|aangemeld|ingeschreven|samtyck|samtykk|nyhe[td]sbrev"
    r"|reklam|\bzgod[ay]|souhlas|согласи|подпис|рассылк|同意|订阅|メルマガ"
)
_REFUSAL = (
    r"opt(ed|ing)? ?out|\bunsub|unsubscri|suppress|(black|block) ?list|\bdn[cdem]\b|robinson ?list"
    r"|lista robinson|abgemeldet|abmeld|abbestell|ausgetragen|(werbe|mail|kontakt)(sperre|verbot)"
    r"|werbewiderspruch|desinscri|desabonn|desuscri|de baja|disiscri|descadastr|afgemeld|afmeld"
    r"|uitgeschreven|avregistrer|avanmal|wypisan|отпис|配信停止|退订"
)
_NOT = (
    r"no|not|non|never|dont|don t|without|kein\w*|nicht|ohne|pas|sans|sin|nao|sem|senza|geen|niet"
    r"|ej|inte|ikke|ingen|nie|brak|не"
)
# These turn a grant or a channel round: "Consent withdrawn", "Exclude from mailings".
_AGAINST = (
    r"refus\w*|declin\w*|den(y|ied)|reject\w*|withdr[ae]w\w*|revo[kc]\w*|objects?|object(ed|ion)"
    r"|exclu\w*|stop(ped)?|block(ed)?|disabled?|disallow\w*|restrict\w*|remove[d]?|complain\w*"
    r"|opposition|widerspr\w*|widerruf\w*|abgelehnt|gesperrt|sperre|verbot\w*|baja|rechaz\w*"
    r"|rifiut\w*|geweigerd|bezwaar|отказ\w*"
)
_ALLOW = (
    r"allow(s|ed)?|accept(s|ed|e)?|ok(ay)?|can|may|send|receives?|wants?|agreed?|permit(ted)?"
    r"|granted|given|enabled|subscriptions?|preferences?|erlaubt|erwunscht|autori[sz]\w*|acepta\w*"
    r"|aceita|permit(e|ir)|toegestaan"
)
_WAITING = (
    r"pending|unconfirmed|awaiting|cleaned|bounced?|invalid|undeliverable|spam|transactional"
    r"|archived|inactive|cancell?ed|expired|redacted|ausstehend|unbestatigt|inaktiv|bereinigt"
    r"|en attente|pendiente|pendente|in attesa"
)
# A column with one of these in its name tells about consent, or counts mail, but holds no answer.
_DETAIL = (
    r"source|method|reason|ip|url|link|id|campaign|qualified|count|number of|total|opened|clicked"
    r"|sent|delivered|score"
)

_SMALL_WORD = 3

_IS_CHANNEL, _IS_ALLOWING, _IS_WAITING = any_word(_CHANNEL), any_word(_ALLOW), any_word(_WAITING)
_IS_NOT, _IS_AGAINST, _IS_DETAIL = any_word(_NOT), any_word(_AGAINST), any_word(_DETAIL)
_IS_GRANT, _IS_REFUSAL = re.compile(_GRANT), re.compile(_REFUSAL)
_IS_BAN = re.compile(r"\b(do not|don ?t|ne pas) \w|\bnicht (kontakt|anruf|anschreib)|no contactar")
_IS_UNDONE = re.compile(rf"\b(?:{_NOT}) (?:{_REFUSAL}|(?:{_AGAINST})\b)")
_IS_TOPICS = re.compile(
    rf"(?:(?>(?:{_CHANNEL}|newsletters?|marketing|promotions|direct|and|only|all) ))+"
)
_IS_DENIED = re.compile(
    rf"\b(?:{_NOT})(?:$|(?: \w+){{0,3}} (?:\w*(?:{_GRANT})|(?:{_CHANNEL}|{_ALLOW})\b))"
)
_IS_BOUNCE = re.compile("bounced")
_LEGEND = any_word(
    "yes (or )?no|no (or )?yes|oui non|si no|sim nao|(?<=in) (opt )?out|(?<=inscrit[oa] )no"
)
_DO_NOT = re.compile(r"donot|\bdo not(?!es?\b)")
_RUN_TOGETHER = re.compile(
    rf"\b(no|non|not|dont|keine?|can|allows?|okto|send|stop|is)(?=(?:{_CHANNEL})\b|{_GRANT})"
)


def _plain(text: str) -> str:
    words = _DO_NOT.sub(" do not ", header_words(text))
    words = _RUN_TOGETHER.sub(r"\1 ", words).replace("okto", "ok to")
    return " ".join(_LEGEND.sub("", words).split())


def _is_plain(words: str) -> bool:
    return any(sign.search(words) for sign in (_IS_GRANT, _IS_REFUSAL, _IS_BAN))


def _is_negative(words: str) -> bool:
    signs = (_IS_REFUSAL, _IS_BAN, _IS_DENIED, _IS_AGAINST)
    return any(sign.search(words) for sign in signs) and not _IS_UNDONE.search(words)


def _names_only_channels(words: str) -> bool:
    """Whether all else in a name is a word of up to three letters, as in "Contact me by email"."""
    return all(len(word) <= _SMALL_WORD for word in _IS_CHANNEL.sub("", words).split())


class Question:
    """What a column's name asks."""

    def __init__(self, name: str) -> None:
        words = _plain(name)
        if _IS_DETAIL.search(words) and not _IS_BAN.search(words):
            words = ""
        self.is_plain = _is_plain(words)
        """Whether it can only be about consent."""
        is_bounce = bool(_IS_BOUNCE.search(words))
        self.is_negative = _is_negative(words) or bool(_IS_WAITING.search(words))
        """Whether a yes refuses."""
        is_asked = _is_negative(words) or _IS_ALLOWING.search(words) or _names_only_channels(words)
        self.is_possible = is_bounce or bool(is_asked and _IS_CHANNEL.search(words))
        """Whether it is about consent if the answers are yes and no: "SMS", "No mail"."""


def stance_of(text: str) -> Stance:
    """What a value says whatever its column is called, as "unsubscribed" and "Allow" do."""
    words = _plain(text)
    if not words or parse_date(text, day_first=False):
        return Stance.UNCLEAR
    if _IS_UNDONE.search(words):
        return Stance.GIVEN
    if words == "out" or any(sign.search(words) for sign in (_IS_REFUSAL, _IS_BAN, _IS_AGAINST)):
        return Stance.REFUSED
    if _IS_NOT.search(words):
        return Stance.REFUSED if _IS_CHANNEL.search(words) else Stance.WITHHELD
    if _IS_WAITING.search(words):
        return Stance.WITHHELD
    is_given = words == "in" or words in ON or _IS_GRANT.search(words)
    return Stance.GIVEN if is_given or _IS_ALLOWING.search(words) else Stance.UNCLEAR


def is_plain_refusal(text: str) -> bool:
    """Whether a value can only be about consent, and denies it. "Declined" may be about a card."""
    words = _plain(text)
    return words in ("cleaned", "bounced") or (_is_plain(words) and _is_negative(words))


def is_subscribed(text: str) -> bool:
    return _plain(text) in ("subscribed", "opted in", "opt in")


def names_channel(text: str) -> bool:
    return bool(_IS_CHANNEL.search(_plain(text)))


def is_topics(text: str) -> bool:
    """Whether a value only lists what is allowed or refused: "Email, SMS", "Newsletter"."""
    return bool(_IS_TOPICS.fullmatch(_plain(text) + " "))
