"""What a column's name suggests that it holds, in English and some other languages."""

import re

from fuzzydedup.text.normalize import normalize

# The first hint that fits wins. A pattern must match whole words, and its spaces are optional.
_HINTS = {
    "birth": r"dob|born|(date of |year of )?birth( date| day| year)?$"
    r"|geburts(datum|tag)|naissance|nacimiento",
    "provenance": r"source|data source|origin|file( name)?|batch|imported|created|updated"
    r"|modified|time stamp|signed up|sign up|joined|registered( at| on)|last (seen|login)"
    r"|cluster( id| size)?|confidence|data set",
    "email": r"e mail|mail$|courriel|correo",
    "phone": r"(tele)?phone|tel|telefon[eo]?|mobile|cell|fax|handy|телефон|电话|電話",
    "personal number": r"ssn|soc(ial)? sec(urity)?|passport|national id|tax id|vat|ein|nhs"
    r"|isbn|doi",
    "suffix": r"(name )?suffix|generation",
    "other person": r"authors?|editors?|director|manager|owner|spouse|mother|father|inventors?",
    "middle": r"middle( name| initial)?|mi$|m(id[dl]?)? name|second name",
    "age": r"age|alter|edad",
    "full name": r"(first|given)( name)? (and )?(last|sur|family) name",
    "given": r"(first|given|fore|christian|nick) names?|f name|first$|given|vorname|prenom|voornaam"
    r"|имя|姓名|氏名|이름",
    "surname": r"(last|family|sur|maiden) name|l name|last$|nachname|apellidos?|cognome"
    r"|achternaam|sobrenome|nom de famille|фамилия",
    "house": r"(house|street|building|unit|flat|apt|apartment) (no|nr|num|number)|hausnummer",
    "postcode": r"zip( code)?|post(al)? code|postal|plz|postleitzahl|cep|pin code",
    "birthplace": r"birth (place|city|country)|place of birth",
    "place": r"city|town|suburb|locality|county|state|province|region|country|district|borough"
    r"|neighbou?rhood|municipality|ort|stadt|ville|ciudad|citta",
    "street": r"street|addr(ess)?|strasse|adresse|anschrift|rue|calle|direccion|indirizzo"
    r"|адрес|地址|住所|주소",
    "identifier": r"id|uuid|guid|key|ref|sku|(row|record|account|customer|member) (no|num|number)",
    "organisation": r"company|organi[sz]ation|org|business|employer|firma?|agency|institution"
    r"|affiliation|vendor|supplier|manufacturer|empresa|societe",
    "gender": r"gender|sex[eo]?|geschlecht|geslacht|genero",
    "category": r"type|kind|category|class|status|occupation|industry|sector",
    "name": r"(full )?name|title|nom|nombre|nome|naam|customer$|person$|contact$",
}
_PATTERNS = {
    hint: re.compile(rf"\b(?:{pattern.replace(' ', ' ?')})\b") for hint, pattern in _HINTS.items()
}
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LETTERS = re.compile(r"[^\W\d_]+")


def header_words(name: str) -> str:
    """A column's name as plain words: "firstName_2" is "first name"."""
    return " ".join(_LETTERS.findall(normalize(_CAMEL_HUMP.sub(" ", name))))


def hint_of(name: str) -> str | None:
    """The first of the hints above that a column's name fits."""
    words = header_words(name)
    return next((hint for hint, pattern in _PATTERNS.items() if pattern.search(words)), None)
