"""The service beside other processes, and when its own die."""

import asyncio
import multiprocessing
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import httpx
import pytest

import fuzzydedup as fd
from fuzzydedup.api.collection import stored
from fuzzydedup.web import open_store, service
from fuzzydedup.web.access import Access
from fuzzydedup.web.app import create_app
from fuzzydedup.web.searchers import Searchers


def found(client, url, query):
    return [hit["id"] for hit in client.get(f"{url}/search", params={"q": query}).json()["hits"]]


def test_it_sees_what_commands_write(client, cli, folder, store, people):
    target = "--db", store.path, "-c", people.name
    assert [found(client, people.url, "quill") for _ in range(4)] == [[]] * 4
    (folder / "more.csv").write_text("id,name\n9,Dora Quill\n")
    cli("ingest", "more.csv", *target)
    assert [found(client, people.url, "quill") for _ in range(4)] == [["9"]] * 4
    taken = client.post(f"{people.url}/records", json={"id": "9", "name": "Ed"})
    assert (taken.status_code, "more.csv" in taken.text) == (409, False)
    del store[people.name]
    assert client.get(f"{people.url}/search?q=quill").status_code == 404


def test_reads_go_on_while_many_writes_wait_for_the_store(client, people):
    def add(number):
        return client.post(f"{people.url}/records", json={"name": f"New {number}"}).json()["ids"]

    with ThreadPoolExecutor(50) as pool:
        with stored(people).writing("ingest"):
            writes = [pool.submit(add, number) for number in range(50)]
            for _ in range(10):
                assert found(client, people.url, "stone") == ["3"]
                assert client.get(f"{people.url}/records/3").status_code == 200
            assert not any(write.done() for write in writes)
        names = [people[id]["name"] for write in writes for id in write.result()]
    assert names == [f"New {number}" for number in range(50)]


def test_a_busy_store_says_when_to_retry_and_a_lost_one_names_no_path(tmp_path, monkeypatch):
    monkeypatch.setattr(open_store, "WAIT_SECONDS", 0.1)
    monkeypatch.setattr(service, "WAIT_SECONDS", 0.01)
    path = tmp_path / "secret.db"

    async def add(times):
        transport = httpx.ASGITransport(app)
        async with httpx.AsyncClient(transport=transport, base_url="http://localhost") as client:
            posts = (client.post("/collections/p/records", json={"n": "x"}) for _ in range(times))
            return await asyncio.gather(*posts)

    with fd.Store(path) as store:
        collection = store.ingest([{"n": "Ann"}], collection="p")
        app = create_app(path, Access())
        with stored(collection).writing("ingest"):
            answers = asyncio.run(add(2))
    assert [(a.status_code, a.headers["Retry-After"]) for a in answers] == [(503, "2")] * 2
    path.unlink()
    [lost] = asyncio.run(add(1))
    assert (lost.status_code, "Retry-After" in lost.headers) == (503, False)
    assert not any(word in a.text for a in [*answers, lost] for word in ("secret", "--"))


def test_what_was_acknowledged_survives_a_kill_and_a_new_file_is_followed(serving, tmp_path):
    def make_store(name):
        with fd.Store(tmp_path / "shop.db") as store:
            store.ingest([{"id": "0", "name": name}], collection="p")

    make_store("Ann Lee")
    acknowledged = ["0"]
    with serving(tmp_path / "shop.db") as client:
        assert [found(client, "/collections/p", "ann") for _ in range(4)] == [["0"]] * 4
        for file in tmp_path.glob("shop.db*"):
            file.unlink()
        make_store("Bob Stone")
        assert [found(client, "/collections/p", "bob") for _ in range(4)] == [["0"]] * 4
        with pytest.raises(httpx.TransportError):
            for number in count():
                if number == 20:
                    threading.Timer(0.03, client.process.kill).start()
                answer = client.post("/collections/p/records", json={"name": f"Name {number}"})
                acknowledged += answer.json()["ids"]
    with fd.Store(tmp_path / "shop.db") as store:
        assert list(store["p"])[: len(acknowledged)] == acknowledged
        assert store.check() == []


def test_a_searcher_that_dies_is_replaced(store, monkeypatch):
    monkeypatch.setattr("fuzzydedup.web.searchers._MOST", 1)

    async def search_around_a_kill():
        others = set(multiprocessing.active_children())
        searchers = Searchers(store.path)
        [task] = searchers.start()
        before = await searchers.search("products", {"query": "hammer"})
        [searcher] = set(multiprocessing.active_children()) - others
        searcher.kill()
        with pytest.raises(fd.StoreError, match="Try again"):
            await searchers.search("products", {"query": "hammer"})
        assert await searchers.search("products", {"query": "hammer"}) == before
        task.cancel()
        await asyncio.wait([task])
        assert set(multiprocessing.active_children()) <= others

    asyncio.run(search_around_a_kill())


def test_a_nightly_build_is_swapped_in_after_a_write(serving, tmp_path):
    for file, name, size in (("shop.db", "Ann Lee", 1), ("new.db", "Bob Stone", 3000)):
        with fd.Store(tmp_path / file) as store:
            store.ingest([{"name": f"{name} {n}"} for n in range(size)], collection="p")
    with serving(tmp_path / "shop.db") as client:
        assert client.post("/collections/p/records", json={"name": "Cy"}).json()["ids"] == ["2"]
        assert [found(client, "/collections/p", "cy") for _ in range(4)] == [["2"]] * 4
        (tmp_path / "new.db").replace(tmp_path / "shop.db")
        assert [found(client, "/collections/p", "2999") for _ in range(4)] == [["3000"]] * 4
        assert client.post("/collections/p/records", json={"name": "Di"}).json()["ids"] == ["3001"]
    with fd.Store(tmp_path / "shop.db") as store:
        assert (store.check(), len(store["p"])) == ([], 3001)
