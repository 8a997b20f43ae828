import socket
import sys
from functools import partial

import pytest

from fuzzydedup.errors import UsageError
from fuzzydedup.web.access import Access

TOKEN = "a-token-for-the-tests"


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.7", "shop.example"])
def test_any_address_but_loopback_needs_a_token(host):
    with pytest.raises(UsageError, match="FUZZYDEDUP_TOKEN"):
        Access(host=host)
    assert Access(host=host, token=TOKEN).admits(f"Bearer {TOKEN}")


@pytest.mark.parametrize(
    ("host", "without_token", "with_token"),
    [
        ("localhost:8000", True, True),
        ("LocalHost", True, True),
        ("127.0.0.1:1", True, True),
        ("[::1]:8000", True, True),
        ("192.0.2.7:8000", False, True),
        ("shop.example", False, True),
        ("other.example", False, False),
        ("localhost.other.example", False, False),
        ("127.0.0.1.other.example", False, False),
        ("localhost:80@other.example", False, False),
        ("", False, False),
    ],
)
def test_the_hosts_that_it_answers_to(host, without_token, with_token):
    assert Access().knows(host) == without_token
    assert Access(names=["Shop.example"], token=TOKEN).knows(host) == with_token


def test_what_the_command_refuses_before_it_listens(cli, store, monkeypatch):
    monkeypatch.delenv("FUZZYDEDUP_TOKEN", raising=False)
    # There is no store to read here, so nothing would listen even if a rule were broken.
    serve = partial(cli, "serve", "--read-only")
    assert "needs a token" in serve("--host", "0.0.0.0", code=2).stderr
    assert "needs a token" in serve("--allow-host", "shop.example", code=2).stderr
    assert "There is no store at fuzzydedup.db" in serve(code=1).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert (
            "another --host or --port"
            in cli("serve", "--db", store.path, "--port", port, code=2).stderr
        )
    monkeypatch.setitem(sys.modules, "fastapi", None)
    assert "[serve]" in serve(code=2).stderr
    monkeypatch.setenv("FUZZYDEDUP_TOKEN", "short")
    assert "at least 16" in serve(code=2).stderr


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Mode": "navigate"},
    ],
)
def test_another_site_can_neither_read_nor_write(client, people, headers):
    assert client.get(f"{people.url}/records/1", headers=headers).status_code == 403
    assert client.delete(f"{people.url}/records/1", headers=headers).status_code == 403
    assert "1" in people


def test_our_own_page_and_a_link_to_it_are_let_in(client):
    assert client.get("/collections", headers={"Origin": client.url}).status_code == 200
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"}
    assert client.get("/", headers=link).status_code == 200


def test_a_form_cannot_post(client, people):
    answer = client.post(
        f"{people.url}/records", content='{"name": "Di"}', headers={"Content-Type": "text/plain"}
    )
    assert (answer.status_code, len(people)) == (415, 4)


def test_a_body_of_unstated_length_has_the_limit_too(client, people):
    chunks = (b" " * 2**20 for _ in range(5))
    assert client.post(f"{people.url}/records", content=chunks).status_code == 413


@pytest.mark.parametrize("path", ["/", "/collections", "/nowhere", "/static/page.js"])
def test_every_answer_has_the_policy(client, path):
    headers = client.get(path).headers
    assert headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")
    assert (headers["Cache-Control"], headers["X-Content-Type-Options"]) == ("no-store", "nosniff")


def test_with_a_token_and_read_only(serving, store, people):
    with serving(store.path, "--read-only", token=TOKEN) as client:
        described = client.get("/openapi.json").json()["paths"]
        routes = [
            (method, path.format(name=people.name, id=1, cluster_id=1, filename="a.csv"))
            for path, methods in described.items()
            for method in methods
            if path != "/health"
        ]
        for wrong in ("", "Bearer", TOKEN, f"Basic {TOKEN}", f"Bearer {TOKEN}x", "Bearer é"):
            for method, path in [*routes, ("get", f"/page/{people.name}/hits")]:
                answer = client.request(method, path, headers={"Authorization": wrong.encode()})
                assert answer.status_code == 401
        assert client.get("/health").json()["read_only"] is True

        client.headers["Authorization"] = f"Bearer {TOKEN}"
        changes = [(m, path) for m, path in routes if m != "get" and not path.endswith("match")]
        assert [client.request(*change).status_code for change in changes] == [403] * 7
        assert client.get(f"{people.url}/search?q=stone").json()["total"] == 1
        assert client.post(f"{people.url}/match", json={"name": "Bob Stone"}).json()["candidates"]
        assert len(people) == 4
