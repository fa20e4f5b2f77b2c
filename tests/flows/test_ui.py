"""A planner reruns a case from the Prefect UI, in a real browser."""

import pytest

from tests.browser import browser, page  # noqa: F401
from tests.command import bakery, query
from tests.flows.service import serving

pytestmark = pytest.mark.browser


def test_a_planner_changes_the_horizon_and_finds_the_new_version(page, tmp_path):  # noqa: F811
    workspace, elsewhere = tmp_path / "workspace", []
    with serving(workspace, bakery(tmp_path / "case")) as service:

        def only_the_server(route):
            if route.request.url.startswith(service.url):
                return route.continue_()
            elsewhere.append(route.request.url)
            return route.abort()

        page.route("**/*", only_the_server)
        page.set_default_timeout(120_000)
        page.goto(service.url)
        page.get_by_role("link", name="Deployments").first.click()
        page.get_by_role("link", name="bakery").first.click()
        page.wait_for_url("**/deployments/deployment/**")
        page.get_by_role("button", name="Run", exact=True).click()
        page.get_by_text("Custom run").click()
        page.get_by_label("horizon").fill("2")
        page.get_by_label("note").fill("from the browser")
        with page.expect_response("**/create_flow_run") as created:
            page.get_by_role("button", name="Submit").click()
        run_id = created.value.json()["id"]
        assert service.await_end(run_id)["state_type"] == "COMPLETED"

        page.goto(f"{service.url}/v2/runs/flow-run/{run_id}?tab=Artifacts")
        page.get_by_text("bakery-summary").first.click()
        page.get_by_role("heading", name="bakery, version 1: the best plan").wait_for()
        page.get_by_role("listitem").filter(has_text="Total cost: 400.00 PEN").first.wait_for()
    assert query(workspace, "SELECT version, horizon, note FROM meta.versions") == [
        (1, 2, "from the browser")
    ]
    assert query(workspace, "SELECT total_cost FROM latest.plans") == [(400,)]
    assert elsewhere == []
