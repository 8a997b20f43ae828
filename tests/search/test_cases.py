"""The small inputs in ``shared/cases/search``."""

import json

import pytest

import fuzzydedup as fd


@pytest.mark.shared
def test_every_case_holds(shared, tmp_path):
    folders, failed = sorted((shared.parent / "cases" / "search").iterdir()), []
    with fd.Store(tmp_path / "shop.db") as store:
        for folder in folders:
            shop = store.ingest(folder / "records.csv", collection=folder.name)
            for case in json.loads((folder / "expect.json").read_text("utf-8"))["queries"]:
                ids = [hit.id for hit in shop.search(case["q"], related=False)]
                is_first = ids[0] in case["first"] if ids else not case["first"]
                if not is_first or set(ids) & set(case.get("absent", ())):
                    failed.append((folder.name, case["q"], ids))
    assert folders
    assert failed == []
