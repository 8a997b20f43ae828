"""The kinds of column. Each is one ``Kind``, which says all that the stages need to know of it."""

from fuzzydedup.dedup.kinds import addresses, contacts, general, people, things

KINDS = {
    kind.name: kind
    for kind in (
        contacts.EMAIL,
        contacts.WEBSITE,
        addresses.COORDINATES,
        general.DATE,
        general.YEAR,
        general.QUANTITY,
        general.UNIQUE,
        addresses.POSTCODE,
        contacts.PHONE,
        general.NUMBER,
        general.IDENTIFIER,
        people.TITLE,
        people.GENDER,
        people.SUFFIX,
        people.GIVEN,
        people.NAME,
        general.CATEGORY,
        people.SURNAME,
        addresses.STREET,
        things.ORGANISATION,
        addresses.PLACE,
        things.PRODUCT,
        people.JOB,
        general.TEXT,
    )
}
"""Where its header does not decide, a column is of the first kind that its values fit."""
