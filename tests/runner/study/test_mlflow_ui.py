"""From the address that `runner ui` prints to a child's metrics and a map, in a real browser."""

import re

from playwright.sync_api import expect

from tests.browser import open_page
from tests.runner.study.harness import (
    RUNNER,
    answers,
    free_port,
    launch_here,
    started,
    users_environment,
    wait_for,
)


def test_the_printed_address_leads_to_metrics_and_a_map(study, tmp_path, monkeypatch):
    monkeypatch.delenv("MLFLOW_TRACKING_URI")
    (project := tmp_path / "who wrote it? 100%25").mkdir()
    monkeypatch.chdir(project)
    views = launch_here(study, project / "out")
    monkeypatch.chdir(tmp_path)
    moved, port = project.rename(tmp_path / "My%20Thesis?"), free_port()
    env = users_environment(BROWSER="sh -c 'echo \"$0\" > opened' %s")
    expect.set_options(timeout=90_000)
    with started(RUNNER, "ui", moved / "out", "--port", port, cwd=tmp_path, env=env) as server:
        address = wait_for(lambda: re.search(r"MLflow is at (\S+)", server.output()), server)[1]
        assert address == views.mlflow_address.replace(":5000", f":{port}")
        opened = tmp_path / "opened"
        assert wait_for(lambda: opened.exists() and opened.read_text().strip(), server) == address
        with open_page(address, width=1900) as page:
            page.set_default_timeout(90_000)
            p_column = page.get_by_role("columnheader", name="paper_p_fdr_at_best_mcc").first
            expect(p_column).to_be_visible()
            # Without this, Back and a reload lose the columns.
            page.get_by_role("button", name="Override saved view").click()
            page.reload()
            expect(p_column).to_be_visible()
            page.get_by_role("link", name="AA tfidf-kmeans").click()

            cells = views.results.cells.query("pair == 'AA' and method == 'tfidf-kmeans'")
            row = page.get_by_role("row").filter(has=page.get_by_text("best_mcc", exact=True))
            expect(row).to_contain_text(str(cells["mcc"].max())[:6])
            expect(page.get_by_role("link", name="cell/p_calibrated")).to_be_visible()

            page.go_back()
            expect(p_column).to_be_visible()
            page.get_by_role("gridcell").get_by_role("link", name="small", exact=True).click()
            page.get_by_role("tab", name="Artifacts").click()
            page.get_by_text("report.html", exact=True).click()
            report = page.frame_locator("iframe")
            report.locator(".map tbody a", has_text="AA").click()
            expect(report.locator(".pair[open] b")).to_have_text("AA")
            page.get_by_text("figures", exact=True).click()
            page.get_by_text("map_tfidf-kmeans_word_f40_paper.png").click()
            picture = page.get_by_alt_text(re.compile("map_tfidf-kmeans_word_f40_paper"))
            expect(picture.first).to_be_visible()
            assert picture.first.evaluate("image => image.naturalWidth") > 300

            page.goto(address)
            search = page.get_by_test_id("search-box")
            search.fill("params.pair = 'AB'")
            search.press("Enter")
            expect(page.get_by_role("link", name="AA verdict")).to_have_count(0)
            expect(page.get_by_role("link", name="AB verdict")).to_be_visible()
            assert page.blocked == []
        server.terminate()
        assert server.wait(timeout=60) == 130
        assert not answers(f"http://127.0.0.1:{port}")
    assert not project.exists()
