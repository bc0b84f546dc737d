from playwright.sync_api import expect


def test_the_docs_page_needs_only_this_server(visit, live_server):
    page = visit(None)
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    response = page.goto("/api/v1/docs")
    assert "default-src 'self'" in response.headers["content-security-policy"]
    page.get_by_text("File Notice").click()
    expect(page.get_by_text("A repeat with this key")).to_be_visible()
    page.get_by_role("button", name="Try it out").click()
    assert all(address.startswith(live_server.url) for address in fetched)
