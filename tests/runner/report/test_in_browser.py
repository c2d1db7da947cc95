from runner.report.study.build import build_report
from tests.browser import open_page
from tests.runner.report.made_up import HOSTILE, SMALL_GRID, made_up_run, pair, scores


def test_hovering_gives_a_real_cells_numbers_and_nothing_is_fetched(real_run):
    address = (real_run.folder / "report.html").as_uri()
    cells = real_run.cells.query(
        "pair == '../$x_1$' and method == 'tfidf-imposters' and unit_length == 100"
    )
    with open_page(address) as page:
        page.select_option("#map-method", "tf-idf imposters on word n-grams")
        row = page.locator(".map tbody tr", has_text="../$x_1$")
        row.locator("td").first.hover()
        tip = page.inner_text("#map-tip")
        assert len(cells) == 2
        for cell in cells.itertuples():
            assert f"MCC {cell.mcc:.1f} ± {cell.mcc_sd:.1f}, {cell.m} labelled units" in tip
            numbers = f"p = {cell.p:.4f}, corrected p = {cell.p_fdr_across:.4f}"
            assert f"{cell.null}: significant\n{numbers}" in tip
        row.locator("a").click()
        page.locator("#pair-0 img").scroll_into_view_if_needed()
        assert page.locator("#pair-0 img").evaluate("i => i.decode().then(() => i.naturalWidth)")
        assert page.requested == [address]
        assert page.errors == []


def test_every_state_looks_different_and_names_stay_text(mixed_run):
    with open_page((mixed_run.folder / "report.html").as_uri()) as page:
        assert set(HOSTILE) <= set(page.locator(".map tbody b").all_inner_texts())
        cells = page.locator(".map tbody td")
        verdicts = ["significant", "too short", "failed", "pending", "not significant"]
        for place, verdict in enumerate(verdicts):
            cells.nth(place).hover()
            assert f"calibrated: {verdict}" in page.inner_text("#map-tip")
        fills = cells.evaluate_all("all => all.map(c => getComputedStyle(c).backgroundColor)")
        assert len(set(fills[:5])) == 5

        page.select_option("#map-null", "paper against calibrated")
        assert page.locator(".map td.both").count() == 1
        assert page.locator(".map td.only-second").count() == 0
        assert "only paper" in page.inner_text("#key-compared")
        page.locator(".map td.only-first.tiny").hover()
        tip = page.inner_text("#map-tip")
        for phrase in ("$x_1$", "2.0%, which is tiny", "paper: sig", "calibrated: not significant"):
            assert phrase in tip

        page.set_viewport_size({"width": 400, "height": 800})
        page.mouse.move(0, 0)
        assert page.evaluate("document.documentElement.scrollWidth") <= 400
        assert page.errors == []


def test_the_map_opens_on_a_result_and_links_unfold_their_pair(tmp_path):
    def outcome(cell, null):
        return (
            scores(98.47, 0.001) if (cell.tokens, cell.features) == ("char", 100) else "too_short"
        )

    grid = SMALL_GRID | {"char_ngrams": [3], "features": [100, 300]}
    pairs = [pair(f"P{number}") for number in range(4)]
    build_report(made_up_run(tmp_path, pairs, outcome, grid=grid, nulls=["shift"]))
    with open_page((tmp_path / "report.html").as_uri() + "#pair-3") as page:
        assert page.locator("details[open].pair b").all_inner_texts() == ["P3"]
        assert set(page.locator(".map td").all_inner_texts()) == {"98"}
        page.locator(".map td").first.hover()
        assert "MCC 98.5 " in page.inner_text("#map-tip")
        links = page.locator("a[href^='./']").evaluate_all("all => all.map(a => a.textContent)")
        assert {"verdicts.csv", "figures/", "tables/"} <= set(links)
        assert page.errors == []
