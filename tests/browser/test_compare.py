"""The Compare page, as a visitor uses it."""

import re
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

import seahha
from tests.browser.driving import download
from tests.browser.test_tune import click_on
from tests.serving import serve

expect = pytest.importorskip("playwright.sync_api").expect
PATIENT = {"timeout": 240_000}  # the workers give way to whatever else the machine is doing


def choose(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option, exact=True).click()


def test_published_tables_stand_beside_ours_on_arrival(page, app_url):
    page.goto(f"{app_url}/compare")
    theirs, ours = page.locator(".study-source").first, page.locator(".study-source.ours")
    expect(page.locator(".study-verdict")).to_contain_text("of the paper's 87 cases")
    expect(theirs).to_contain_text("aRBF-NFO")
    expect(theirs.locator(".tally").first).to_have_text("17/11/0")
    expect(ours.locator("tbody tr")).to_have_count(29)
    expect(ours).not_to_contain_text("aRBF-NFO")
    assert theirs.bounding_box()["y"] == ours.bounding_box()["y"] < 400

    choose(page, "Problems", "Engineering designs")
    expect(theirs).to_contain_text("0.0314")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the tables").click()
    assert {"runs.csv", "tables.md", "tables.tex"} <= set(zipfile.ZipFile(download.value.path()).namelist())

    page.get_by_role("radio", name="Ranks and targets").click()
    expect(page.locator("figure", has_text="Targets reached").locator(".js-line")).to_have_count(6)
    page.get_by_role("radio", name="One problem").click()
    expect(page.locator("figure", has_text="Best so far").locator(".js-line").first).to_be_attached()


def test_a_large_study_asks_first_survives_a_page_change_and_can_be_cancelled(page, app_url):
    page.goto(f"{app_url}/compare")
    page.get_by_text("Your own study", exact=True).click()
    status = page.locator(".st-key-status_compare")
    expect(status).to_be_visible()  # the screen that is leaving has a "Problems" box too
    choose(page, "Problems", "CEC2013")
    expect(status).to_contain_text(re.compile(r"runs will take about \d"))
    status.get_by_role("button", name="Run").click()
    expect(status).to_contain_text(re.compile(r"[1-9]\d* of [\d,]+ runs"), **PATIENT)

    page.get_by_role("link", name="Your problem").click()
    expect(status).to_have_count(0)
    page.get_by_role("link", name="Compare").click()
    status.get_by_role("button", name="Cancel").click()
    expect(status).to_contain_text("runs are done. The rest will take")

    page.get_by_role("slider", name="Seeds").press("End")
    expect(page.get_by_test_id("stAlert")).to_contain_text("may have 3,000 runs")


def test_a_folder_fills_up_and_its_runs_open_in_explore(page, tmp_path):
    def run(seeds):
        methods = {"<b>Mine</b>": lambda fun, bounds, *_: fun(bounds[:, 0]), "Small k": "sea-hha:k=7"}
        with ThreadPoolExecutor(1) as pool:
            seahha.compare("peaks", methods, seeds=seeds, budget=20, out=tmp_path / "study", executor=pool)

    run(1)
    next(tmp_path.glob("study/outcomes/*/sea-hha*")).unlink()
    with serve(tmp_path / "log", "--study", str(tmp_path / "study")) as server:
        page.goto(f"{server.url}/compare")
        expect(page.get_by_test_id("stMain")).to_contain_text("1 of 2 runs are stored")
        run(2)
        expect(page.locator(".study-verdict")).to_contain_text("<b>Mine</b>")
        dots = page.locator("figure", has_text="Where each run ended").locator(".point")
        expect(dots).to_have_count(4)
        files = zipfile.ZipFile(download(page, "Download the figures", tmp_path))
        assert "Small k" in files.read("figures/convergence-peaks.svg").decode()
        click_on(page, dots.nth(0))
        expect(page.get_by_test_id("stAlert")).to_contain_text("never runs code from a folder")
        click_on(page, dots.nth(3))
        expect(page).to_have_url(re.compile(r"problem=peaks.*k=7&seed=1.*budget=20"))
    assert "Traceback" not in (tmp_path / "log").read_text(encoding="utf-8")
