"""Situations that defeat a comparison of each column with itself, on invented rows."""

import pytest

from fuzzydedup.dedup.pipeline import find_duplicates
from fuzzydedup.dedup.settings import Settings

# The first cell of each row is its entity.
ATTRIBUTES = {
    "an address in the other e-mail column": """
        - | first | last    | email               | email 2
        a | Ines  | Varga   | ines@orchard.test   | iv88@post.test
        a | I.    | Varga   | iv88@post.test      |
        b | Ivo   | Varga   | ivo@orchard.test    |
        c | Noor  | Haddad  | noor@kiln.test      |
    """,
    "several numbers in a cell": """
        - | name          | phones
        a | Greta Lindahl | 415-555-0161 ::: 628-555-0190
        a | G. Lindahl    | (628) 555-0190
        b | Peter Osei    | 212-555-0114; 917-555-0133
        b | Pete Osei     | 917.555.0133
        c | Maria Quist   | 303-555-0188
    """,
    "a home and a work address": """
        - | first | last   | Home Street   | Home City | Work Street     | Work City
        a | Colin | Abara  | 4 Heron Way   | Derby     | 90 Foundry Lane | Leeds
        a | Colin | Abara  | 90 Foundry Ln | Leeds     |                 |
        b | Dana  | Pruitt | 17 Slate Road | Bath      | 90 Foundry Lane | Leeds
    """,
    "a maiden name": """
        - | first_name | last_name | maiden_name | birth_date
        a | Helga      | Brandt    | Sommerfeld  | 1961-04-17
        a | Helga      | Sommerfeld|             | 1961-04-17
        b | Helga      | Krause    |             | 1958-10-02
        c | Otto       | Brandt    |             | 1959-01-23
    """,
    "full names under the header of a first name": """
        - | First Name     | street
        a | Laura Pemberly | 3 Quarry Hill
        a | Pemberly, Laura| 3 Quarry Hill
        b | Laura Stanton  | 3 Quarry Hill
        c | Henry Maddox   | 61 Wick Lane
    """,
}
NAMES = {
    "credentials and nicknames": """
        - | name                        | address
        a | NAKAMURA, Robert T., MD     | 8 Larch Close
        a | Dr. Robert "Bob" Nakamura   | 8 Larch Close
        b | Susan Nakamura, PhD         | 8 Larch Close
        c | Margaret (Peggy) Olander    | 52 Tide Street
        c | Peggy Olander               | 52 Tide St
    """,
    "a couple fuses no two people": """
        - | name                 | address
        a | Alan Whitlock        | 14 Bramble Row
        b | Carol Whitlock       | 14 Bramble Row
        a | Alan Whitlock        | 14 Bramble Row, c/o Carol Whitlock
        c | Dev Raman c/o Jo Day | 2 Sluice Road
        d | Jo Day               | 2 Sluice Road
    """,
    "compound given names and double surnames": """
        - | first       | last          | street
        a | Marie-Claire| Fontaine      | 5 rue Haute
        b | Marie-Anne  | Fontaine      | 5 rue Haute
        a | Marie Claire| Fontaine      | 5 Rue Haute
        c | Lucia       | Ortega Blanco | 9 Calle Sol
        c | Lucía       | Ortega        | 9 Calle Sol
    """,
    "two scripts": """
        - | name               | phone
        a | Наталья Орлова     | +7 916 555 0147
        a | Natalya Orlova     | +7 916 555 0147
        b | Γιώργος Νικολάου   | +30 210 555 0121
        b | Giorgos Nikolaou   | +30 210 555 0121
        c | Игорь Орлов        | +7 916 555 0147
    """,
    "variant characters": """
        - | company          | address
        a | 廣榮機械株式会社 | 大阪市北區梅田三丁目
        a | 広栄機械         | 大阪市北区梅田三丁目
        b | 昭和電線         | 大阪市北区梅田三丁目
    """,
    "legal forms and entities": """
        - | company                      | city
        a | Brightwell Foods Sp. z o.o.  | Gdansk
        a | Brightwell Foods             | Gdansk
        b | Harker &amp; Dunn S.r.l.     | Torino
        b | Harker & Dunn                | Torino
        c | Tessaly Freight Pte. Ltd.    | Singapore
    """,
    "an acronym": """
        - | organisation                    | phone        | street
        a | Northern Rivers Housing Trust   | 0191 555 014 | 7 Staithe Road
        a | NRHT                            | 0191 555 014 | 7 Staithe Rd
        b | Coastal Fibre Ltd               | 0191 555 872 | 7 Staithe Road
    """,
}
SIBLINGS = {
    "numbered funds": """
        - | company
        a | Larkspur Growth Fund II LP
        b | Larkspur Growth Fund III LP
        a | Larkspur Growth Fund II, L.P.
        c | TRK Holdings Inc
        d | DRM Holdings Inc
        e | Mossbank Clinic North
        f | Mossbank Clinic South
    """,
    "flats and boxes": """
        - | address                  | postcode
        a | Flat 2, 18 Cable Street  | E1 8JG
        b | Flat 3, 18 Cable Street  | E1 8JG
        a | 18 Cable St, Flat 2      | E1 8JG
        c | PO Box 4410              | LS1 9XX
        d | PO Box 4471              | LS1 9XX
    """,
    "sizes and colours": """
        - | title                          | price
        a | Fjell Wool Jumper Navy M       | 79.00
        b | Fjell Wool Jumper Navy L       | 79.00
        c | Fjell Wool Jumper Olive M      | 79.00
        a | FJELL wool jumper - navy, M    | 79
        d | Tarn Steel Flask 500 ml        | 24.50
        e | Tarn Steel Flask 750 ml        | 27.50
    """,
    "barcodes": """
        - | product name             | barcode
        a | Oat Drink Barista        | 2001234500017
        b | Oat Drink Barista        | 2001234500468
        a | Barista oat drink, 1 l   | 2001234500017
        c | Rye Crispbread           | 2007654300022
    """,
    "VAT numbers": """
        - | vendor                 | city   | VAT number
        a | Kessler Bau GmbH       | Bremen | DE811234509
        b | Kessler Bau GmbH       | Bremen | DE294470113
        a | Kessler Hochbau        | Bremen | 811 234 509
        c | Lindqvist Transport AB | Malmo  | SE556677889901
    """,
}
QUANTITIES = {
    "coordinates": """
        - | name               | lat      | lon
        a | Blue Door Bakery   | 53.79648 | -1.54785
        a | Blue Door Bakery   | 53.79690 | -1.54740
        b | Blue Door Bakery   | 51.45451 | -2.58791
        c | Kirkgate Pharmacy  | 53.79650 | -1.54780
    """,
    "years of birth": """
        - | first  | last      | born | birth place
        a | Ezekiel| Thackeray | 1841 | Ohio
        a | Ezekiel| Thackeray | 1842 | Ohio
        b | Ezekiel| Thackeray | 1873 | Maine
        c | Amos   | Fairchild | 1841 | Ohio
    """,
    "websites": """
        - | company             | website
        a | Pinecrest Analytics | https://www.pinecrest.test/about
        a | Pinecrest           | pinecrest.test
        b | Wren Ceramics       | https://facebook.com/wrenceramics
        c | Wren Cycles         | https://facebook.com/wrencycles
    """,
}
COLLEAGUES = {
    "one firm in four columns": """
        - | first | last   | company id | company       | phone        | email
        a | Erica | Foster | 88120      | Halden Marine | 206-555-0100 | e.foster@halden.test
        b | Erica | Duran  | 88120      | Halden Marine | 206-555-0100 | e.duran@halden.test
        c | Tomas | Duran  | 88120      | Halden Marine | 206-555-0100 | t.duran@halden.test
        a | Erica | Foster | 88120      | Halden Marine |              | e.foster@halden.test
        d | Wei   | Chen   | 70455      | Sable Optics  | 415-555-0175 | wchen@sable.test
    """,
}
TABLES = ATTRIBUTES | NAMES | SIBLINGS | QUANTITIES | COLLEAGUES


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
def test_the_clusters_are_those_that_a_person_would_make(table, text):
    truth, *columns = table(text)
    entities = truth.cells()
    labels = find_duplicates(columns, Settings()).labels
    assert labels.tolist() == [entities.index(entity) for entity in entities]
