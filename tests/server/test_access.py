import pytest

TOKEN = "0123456789abcdef"
QUESTION = {"mt": "la casa", "source": "the house"}


def test_only_the_servers_own_pages_and_programs_are_answered(server):
    own = f"127.0.0.1:{server.port}"
    for headers, status in [
        ({}, 200),
        ({"origin": f"http://{own}", "sec-fetch-site": "same-origin"}, 200),
        ({"host": "localhost:1"}, 200),
        ({"host": "[::1]:1"}, 200),
        ({"origin": "https://example.org"}, 403),
        ({"origin": "http://127.0.0.1:1"}, 403),
        ({"origin": "null"}, 403),
        ({"sec-fetch-site": "same-site"}, 403),
        ({"host": "example.org", "origin": "http://example.org"}, 403),
        ({"host": "localhost.example.org"}, 403),
        ({"host": "["}, 403),
    ]:
        response = server.client.post("/api/correct", json=QUESTION, headers=headers)
        assert response.status_code == status, headers
        assert "access-control-allow-origin" not in response.headers


def test_another_site_may_link_to_the_page_but_not_frame_it(server):
    link = {"sec-fetch-site": "cross-site", "sec-fetch-dest": "document"}
    response = server.client.get("/", headers=link)
    assert response.status_code == 200
    assert "frame-ancestors 'none'" in response.headers["content-security-policy"]
    assert server.client.get("/translate?q=a&langpair=en|es", headers=link).status_code == 403


@pytest.mark.parametrize("path", ["/", "/api/jobs", "/openapi.json"])
def test_a_token_is_asked_for_even_on_loopback(serve, path):
    client = serve(token=TOKEN).client
    refused = client.get(path)
    assert (refused.status_code, refused.headers["www-authenticate"][:5]) == (401, "Basic")
    for wrong in (b"Bearer", b"Bearer wrong", b"Bearer \xe9", b"Basic ?a"):
        assert client.get(path, headers={"authorization": wrong}).status_code == 401
    bearer = {"authorization": f"Bearer {TOKEN}", "host": "example.org"}
    assert client.get(path, headers=bearer).status_code == 200
    assert client.get(path, auth=("anyone", TOKEN)).status_code == 200
    foreign = {"origin": "https://example.org"}
    assert client.get(path, auth=("anyone", TOKEN), headers=foreign).status_code == 403
    assert client.get("/api/health").json()["status"] == "ok"
