"""--apart and --together hold for whole clusters, however the clusters come about."""

import random
from collections import defaultdict

import pytest

import fuzzydedup as fd
from tests.clustered import cluster_ids, confidences, customers, f1, person, stranger
from tests.helpers import write_csv
from tests.ruled import RULES, check, scattered
from tests.spark.in_process import resolve


def listed(*extra, count=300):
    rows = [*customers(count)[0], *extra]
    return [{"tenant": "", "vat": ""} | row for row in rows]


def groups(clusters, ids):
    found = defaultdict(str)
    for id in ids:
        found[cluster_ids(clusters)[id]] += id
    return sorted(found.values())


def test_copies_in_other_tenants_stay_apart_and_a_blank_bridges_none():
    ids = dict(zip("abcde", ["North", "south", " NORTH", "", "South"], strict=True))
    found = fd.dedup(listed(*(person(id, tenant=name) for id, name in ids.items())), **RULES)
    assert groups(found, "abce") == ["ac", "be"]
    assert confidences(found)["a"] > 0.99 > 0.6 > confidences(found)["d"]


def test_each_of_many_tenants_keeps_its_own_duplicates():
    rows = [
        person(f"{tenant}{name}", tenant=str(tenant), first_name=name)
        for tenant in range(40)
        for name in ("Ottoline", "Otoline")
    ]
    ids = cluster_ids(fd.dedup(listed(*rows), **RULES))
    assert len({ids[row["id"]] for row in rows}) == 40
    assert all(ids[f"{tenant}Ottoline"] == ids[f"{tenant}Otoline"] for tenant in range(40))


@pytest.mark.parametrize(
    ("one", "other", "is_one"),
    [
        ("DE 812.345.671", "de812345671", True),
        ("'0048151", "0048151", True),
        ("DE812345671", "DE812345672", False),
        *[(void, void, False) for void in ("n/a", "-", "000000000", "DE999999999", "Pending")],
    ],
)
def test_a_shared_value_joins_strangers_unless_it_is_a_placeholder(one, other, is_one):
    rows = listed(person("a", vat=one), stranger("b") | {"vat": other})
    for number, row in enumerate(rows[:20]):
        row["vat"] = f"FR40{number:09}"
    found = fd.dedup(rows, **RULES)
    assert groups(found, "ab") == (["ab"] if is_one else ["a", "b"])
    assert confidences(found)["a"] == 1 or not is_one


def test_rows_that_say_nothing_else_are_joined_too():
    found = fd.dedup(listed({"id": "a", "vat": "X-1"}, {"id": "b", "vat": "x-1"}), **RULES)
    assert groups(found, "ab") == ["ab"]


@pytest.mark.parametrize("seed", range(3))
def test_both_rules_hold_on_one_machine_and_in_partitions(seed):
    rows = scattered(seed)
    local = fd.dedup(rows, **RULES).labels()
    names = [name for name in rows[0] if name != "id"]
    spread = [
        found[0] for found in resolve(names, [list(r.values())[1:] for r in rows], **RULES)[0]
    ]
    check(rows, local)
    check(rows, spread)
    assert f1(dict(enumerate(local)), spread) > 0.93  # a blank may as well join either tenant


def test_they_hold_through_incremental_runs(tmp_path):
    rows = scattered(7, 1200)
    random.Random(0).shuffle(rows)
    with fd.Store(tmp_path / "s.db") as store:
        people = store.ingest(rows[:1100], collection="p")
        people.dedup(**RULES)
        for start in range(1100, len(rows), 80):
            people.add(rows[start : start + 80])
            people.delete([row["id"] for row in rows[start - 1100 : start - 1090]])
            ids = cluster_ids(people.dedup(**RULES))
            kept = [row for row in rows if row["id"] in ids]
            check(kept, [ids[row["id"]] for row in kept])
        assert (
            "had --apart tenant, --together vat, and this one has not" in people.dedup().notes[-1]
        )


@pytest.fixture
def people(tmp_path):
    rows = listed(
        person("a", tenant="north"),
        person("b", tenant="south"),
        stranger("c") | {"tenant": "north", "vat": "GB481516234"},
        {"id": "d", "first_name": "Zed", "vat": "GB 481 5162 34"},
    )
    with fd.Store(tmp_path / "s.db") as store:
        people = store.ingest(rows, collection="p")
        people.dedup(**RULES)
        yield people


def test_apart_wins_over_a_decision_and_a_decision_over_together(people):
    people.decide("a", "b", same=True)
    people.decide("c", "d", same=False)
    found = people.dedup(**RULES)
    assert groups(found, "abcd") == ["a", "b", "c", "d"]
    assert "could not be followed, as they differ in tenant" in found.notes[-1]


def test_match_obeys_them(people):
    def matched(record):
        return [(c.id, c.confidence) for c in people.match(record) if c.confidence > 0.3]

    asked = {name: cell for name, cell in person("x").items() if name != "id"}
    assert [id for id, _ in matched(asked | {"tenant": "South"})] == ["b"]
    assert sorted(matched({"vat": "gb481516234"})) == [("c", 1), ("d", 1)]
    assert matched({"vat": "gb481516234", "tenant": "south"}) == []
    people.add([{"id": "e", "first_name": "Yan", "vat": "77-B"}])
    assert matched({"vat": "77-b", "first_name": "Ottoline"})[0] == ("e", 1)


@pytest.mark.parametrize(
    ("pair", "rule", "agreement", "confidence"),
    [
        ("ab", "(rule: apart by tenant)", "different, so they stay apart", 0),
        ("db", "(rule: apart by tenant)", "different in their clusters, so they stay apart", 0),
        ("cd", "(rule: together by vat)", "the same, so they are one", 1),
    ],
)
def test_explain_names_them(people, cli, folder, pair, rule, agreement, confidence):
    found = people.explain(*pair)
    assert (found.evidence[0][::3], found.confidence) == ((rule, agreement), confidence)
    write_csv(folder / "p.csv", people.columns, *(row.values() for _, row in people.items()))
    flags = ["--file", "p.csv", "--apart", "tenant", "--together", "vat"]
    assert cli("explain", *pair, *flags).rows()[0]["agreement"] == agreement
    assert "whatever the evidence" in cli("explain", *pair, *flags, "--format", "table").stdout


@pytest.mark.parametrize("one_to_one", [False, True])
def test_link_obeys_them(one_to_one):
    rows = listed(count=400)
    left = [*rows[::2], person("a", tenant="n", vat=""), stranger("c") | {"vat": "GB481516234"}]
    right = [*rows[1::2], person("s", tenant="s"), person("n", tenant="n")]
    right.append({"id": "d", "first_name": "Zed", "vat": "GB 481516234"})
    links = fd.link(left, right, one_to_one=one_to_one, **RULES)
    pairs = {k.left_id + k.right_id: k.confidence for k in links if k.left_id in ("a", "c")}
    assert (sorted(pairs), pairs["cd"]) == (["an", "cd"], 1)


def test_wrong_rules_are_refused():
    with pytest.raises(fd.UsageError, match="no column"):
        fd.dedup(listed(), apart="tenants")
    with pytest.raises(fd.UsageError, match="no --apart"):
        fd.dedup(listed(), apart="tenant", max_edits=1, fields="city")
    with pytest.raises(fd.UsageError, match='--map "tenant='):
        fd.link(listed(), customers(300)[0], apart="tenant")


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        (
            ["0035g00000AbCdE", "0035g00000aBcDe", "0035g00000abcde", "0035g00000AbCdE"],
            [0, 1, 2, 0],
        ),
        (["1234.56", "123456", "-123456", "1234.560"], [0, 1, 2, 0]),
        (["DE 123.456.789", "de123456789", "De123456789", "DE123456780"], [0, 0, 0, 1]),
    ],
)
def test_a_rule_folds_only_what_cannot_matter(values, labels):
    names = ["Ann Lee", "Bob Ray", "Carla Mendez", "Dev Patel"]
    rows = [{"name": name, "code": code} for name, code in zip(names, values, strict=True)]
    found = fd.dedup(rows, fields=["name"], together=["code"]).labels().tolist()
    assert [list(dict.fromkeys(found)).index(label) for label in found] == labels
