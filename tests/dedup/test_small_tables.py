"""Tables too small to learn from, where the priors alone must be sensible."""

import pytest

from fuzzydedup.dedup.pipeline import find_duplicates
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
    "twins of two sexes, and a slip in the gender": """
        - | first    | last   | sex    | street     | dob
        a | Paul     | Okafor | M      | 5 Birch Ln | 1990-02-03
        b | Paula    | Okafor | F      | 5 Birch Ln | 1990-02-03
        c | Michael  | Dietz  | male   | 4 Elm Rd   | 1971-11-20
        d | Michelle | Dietz  | female | 4 Elm Rd   | 1971-11-20
        c | Mike     | Dietz  | M      | 4 Elm Road | 1971-11-20
        e | Susan    | Olsen  | F      | 8 Bay Rd   | 1955-06-07
        e | Susan    | Olsen  | M      | 8 Bay Rd   | 1955-06-07
        e | Susna    | Olsen  | U      | 8 Bay Rd   | 1955-06-07
    """,
    "twins with numbers of their own": """
        - | first    | last   | street     | dob        | ssn
        a | Daniel   | Okafor | 5 Birch Ln | 1990-02-03 | 833-89-3282
        b | Danielle | Okafor | 5 Birch Ln | 1990-02-03 | 129-14-1562
        c | Jayden   | Dietz  | 4 Elm Rd   | 1971-11-20 | 616-92-3766
        d | Kayden   | Dietz  | 4 Elm Rd   | 1971-11-20 | 109-10-9829
        c | Jaydn    | Dietz  | 4 Elm Rd   | 1971-11-20 | 616923766
    """,
    "titles in a column": """
        - | title | first_name | last_name | street    | city
        a | Mr    | J          | Smith     | 12 Oak St | Leeds
        b | Mrs   | J          | Smith     | 12 Oak St | Leeds
        c | Mr    | Paul       | Jones     | 4 Elm Rd  | York
        d | Mrs   | Paula      | Jones     | 4 Elm Rd  | York
        e | Ms    | Kim        | Wu        | 8 Bay Rd  | Hull
        e | Dr    | Kim        | Wu        | 8 Bay Rd  | Hull
        e | Mrs.  | Kim        | Wu        | 8 Bay Rd  | Hull
    """,
    "titles in the names": """
        - | name           | address
        a | Mr John Smith  | 12 Oak St
        b | Mrs John Smith | 12 Oak St
        c | Mr A Patel     | 4 Elm Rd
        d | Patel, Mrs. A  | 4 Elm Rd
        e | Miss Susan Wu  | 8 Bay Rd
        e | Susan Wu       | 8 Bay Road
    """,
    "products that differ in a number": """
        - | title                  | brand   | price
        a | iPhone 13 128GB Black  | Apple   | 699
        b | iPhone 13 256GB Black  | Apple   | 799
        c | iPhone 14 128GB Black  | Apple   | 799
        a | iPhone 13 black 128 GB | Apple   | 699.00
        d | Galaxy S21 128GB       | Samsung | 599
        e | Galaxy S22 128GB       | Samsung | 699
    """,
    "numbered and office mailboxes": """
        - | email
        a | user1@corp.com
        b | user2@corp.com
        c | info@acme.com
        d | info@acne.org
        e | susan.dietz@corp.com
        e | susan.deitz@corp.com
    """,
    "no name, but the same e-mail and phone": """
        - | name     | email         | phone
        a | Kim Wu   | kw@aol.com    | 414-555-3321
        a |          | kw@aol.com    | 414-555-3321
        b | Tom Hall | thall@aol.com | 313-555-1098
        c | Al Poe   | al@poe.net    | 616-555-7780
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
    "two short companies": "- | x\na | Acme Inc\na | Acme",
    "one column of single words": "- | x\na | Initech\na | Intiech\nb | Globex\nc | Hooli",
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


@pytest.mark.parametrize(("header", "is_warned"), [("name", False), ("status", True)])
def test_the_branches_of_a_chain_are_not_called_a_family(resolve, header, is_warned):
    rows = [[("Subway", "Starbucks")[n % 2], f"{n * 37 + 100} Oak St"] for n in range(20)]
    notes = resolve([header, "address"], rows).notes
    assert any("family" in note for note in notes) == is_warned
