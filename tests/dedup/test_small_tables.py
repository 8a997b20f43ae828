"""Tables too small to learn from, where the priors alone must be sensible."""

import pytest

from fuzzydedup.dedup.engine import find_duplicates
from fuzzydedup.dedup.settings import Settings

# The first cell of each row is its entity.
TABLES = {
    "spouses and a nickname": """
        - | name         | email         | phone          | address
        a | John Smith   | john@acme.com | 555-123-4567   | 12 Oak Street
        a | Jon Smith    | john@acme.com | (555) 123 4567 | 12 Oak St
        b | Jane Smith   | jane@acme.com | 555-123-4567   | 12 Oak Street
        c | Robert Brown | rb@x.org      |                | 4 Elm Rd
        c | Brown, Bob   |               | 555 999 1212   | 4 Elm Road
    """,
    "generations, a couple, swapped columns and namesakes": """
        - | first | last     | address       | city        | zip
        a | John  | Smith Jr | 12 Oak Street | Springfield | 28805
        b | John  | Smith Sr | 12 Oak Street | Springfield | 28805
        c | Mario | Rossi    | 3 Pine Ave    | Springfield | 28805
        d | Maria | Rossi    | 3 Pine Ave    | Springfield | 28805
        e | Hans  | Blöd     | 9 Lake Dr     | Asheville   | 28801.0
        e | Bloed | Hans     | 9 Lake Drive  | Asheville   | 28801
        f | Ann   | Lee      | 1 High St     | Boston      | 02101
        g | Ann   | Lee      | 77 Low Rd     | Denver      | 80201
    """,
    "twins and placeholders": """
        - | first_name | last_name | dob        | street       | email
        a | Tom        | Hale      | 1990-02-03 | 5 Birch Ln   | tom@h.com
        b | Tim        | Hale      | 1990-02-03 | 5 Birch Ln   | tim@h.com
        c | Sara       | Hale      | 1990-02-03 | 5 Birch Ln   |
        a | Thomas     | Hale      | 3 Feb 1990 | 5 Birch Lane |
        d | Al         | Ng        | n/a        | n/a          | none@none.com
        e | Al         | Wu        | n/a        | n/a          | none@none.com
    """,
    "colleagues on one switchboard": """
        - | name         | company     | phone        | address
        a | Priya Nair   | Initech Ltd | 555-867-5309 | 1 Mill Road
        b | Mark Olsen   | Initech Ltd | 555-867-5309 | 1 Mill Road
        c | Susan Dietz  | Initech     | 555-867-5309 | 1 Mill Rd
        b | Mark Olson   | Initech     | 555-867-5309 | 1 Mill Rd
        d | Peter Gibson | Globex Inc  | 212-443-9910 | 80 Quay Street
    """,
    "branches of a chain": """
        - | name             | address       | city     | phone
        a | Starbucks        | 1 Main St     | Seattle  | 206-555-0101
        b | Starbucks        | 500 Pine St   | Seattle  | 206-555-0177
        a | Starbucks Coffee | 1 Main Street | Seattle  |
        c | Joe's Pizza      | 1 Main St     | Seattle  | 206-555-0999
        d | Joes Pizza       | 7 Carmine St  | New York | 212-555-0100
    """,
    "one column of companies": """
        - | company
        a | Acme Inc
        a | ACME, Incorporated
        b | Acme Widgets Ltd
        c | General Electric
        d | General Motors Co
        d | Genral Motors
        e | Bank of America
        f | Bank of Hawaii
        g | International Business Machines
        g | Intl Business Machines Corp
        h | Store 12
        i | Store 13
    """,
    "an initial makes no chain": """
        - | first | last   | street       | email
        a | John  | Okafor | 12 Oak Street | jo@x.example
        a | J.    | Okafor | 12 Oak St     | jo@x.example
        b | Jane  | Okafor | 12 Oak Street |
    """,
    "names without spaces": """
        - | 姓名   | 地址
        a | 王小明 | 北京市朝阳区建国路1号
        a | 王小明 | 北京朝阳区建国路1号
        b | 王小红 | 北京市朝阳区建国路1号
        c | 李华   | 上海市浦东新区世纪大道8号
    """,
    "two equal rows": "- | x | y\na | red | shoe\na | red | shoe",
    "two different rows": "- | x | y\na | red | shoe\nb | blue | hat",
    "blank rows": "- | x | y\na | | \nb | | \nc | n/a | ",
    "one row": "- | x\na | red",
    "no rows": "- | x",
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
def test_the_clusters_are_the_obvious_ones(table, text):
    truth, *columns = table(text)
    entities = truth.cells()
    found = find_duplicates(columns, Settings())
    assert found.labels.tolist() == [entities.index(entity) for entity in entities]
    assert ((found.confidence >= 0.5) & (found.confidence <= 1)).all()
