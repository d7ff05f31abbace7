"""The page, in a real browser."""

import json
import shutil

import pandas as pd
import pytest

import bmcp
from bench.trade_cases import campus
from tests.support import ROOT, run_cli

EXAMPLES = ROOT / "examples"
HOSTILE = "</script><img src=x onerror=\"document.title='run'\">'{{7*7}}&amp;"
COMMANDS = {
    "mics": "mics show.csv --models models.csv --tv eu:23",
    "wifi": "wifi survey.csv --band 2.4 --aps aps.csv",
    "pci audit": "pci lte_cells.csv --neighbours neighbours.csv --audit",
    "gsm": "gsm gsm_cells.csv --interference gsm_interference.csv --allowed 1-30",
    "solve": "solve towns.csv",
    "repeaters": "solve repeaters.json",
    "no plan": "solve towns.csv --allowed 1-3",
}


@pytest.fixture(scope="module")
def browser():
    if not (driver := shutil.which("chromedriver")) or not (binary := shutil.which("chromium")):
        pytest.skip("Chromium or its driver is not installed")
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    for flag in (
        "headless",
        "no-sandbox",
        "disable-dev-shm-usage",
        "disable-background-networking",
    ):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as own:
        yield own


@pytest.fixture
def visit(browser):
    """Open a page. Whatever the test does there must give no error, and no request."""
    browser.get("about:blank")
    browser.set_window_size(1100, 900)
    browser.get_log("performance")
    yield lambda path: browser.get(path.as_uri()) or browser
    assert browser.get_log("browser") == []
    events = (json.loads(entry["message"])["message"] for entry in browser.get_log("performance"))
    urls = [
        own["params"]["request"]["url"]
        for own in events
        if own["method"] == "Network.requestWillBeSent"
    ]
    assert len([url for url in urls if not url.startswith(("data:", "chrome"))]) == 1


def find(page, selector):
    return page.find_elements("css selector", selector)


def column(page, number):
    script = """return [...document.querySelectorAll("#plan tbody tr")]
        .filter((row) => row.offsetParent).map((row) => row.cells[arguments[0]].textContent)"""
    return page.execute_script(script, number)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_page_loads_and_fits_a_phone(visit, tmp_path, name):
    done = run_cli(*COMMANDS[name].split(), "-o", tmp_path / "plan.html", cwd=EXAMPLES)
    page = visit(tmp_path / "plan.html")
    assert find(page, "#verdict p")[0].text[:12] == done.stdout[:12]
    assert bool(find(page, ".mark")) == bool(column(page, 0)) == (name != "no plan")
    page.set_window_size(375, 700)
    assert page.execute_script("return document.documentElement.scrollWidth <= innerWidth")


def test_the_table_sorts_filters_and_marks_the_map_by_keyboard(visit, tmp_path):
    bmcp.wifi(
        EXAMPLES / "survey.csv", band=2.4, aps=EXAMPLES / "aps.csv", output=tmp_path / "p.html"
    )
    page = visit(tmp_path / "p.html")
    assert len(find(page, ".map")) == 2
    for is_descending in (False, True):
        find(page, "#plan th button")[1].send_keys("\n")
        assert column(page, 1) == sorted(column(page, 1), key=int, reverse=is_descending)
    find(page, "#filter")[0].send_keys("boardr")
    assert column(page, 0) == ["Boardroom"]
    find(page, "#plan tbody tr:not(.filtered) button")[0].send_keys("\n")
    (mark,) = find(page, ".mark.chosen")
    assert mark.text.split() == [column(page, 1)[0], "Boardroom"]


def test_a_hostile_name_stays_text_in_the_spectrum_and_its_products(visit, tmp_path):
    units = pd.DataFrame(
        {"name": [HOSTILE, "B", "C"], "frequency": [500, 501, 502.025], HOSTILE: 1}
    )
    bmcp.mics(units, audit=True, output=tmp_path / "p.html")
    page = visit(tmp_path / "p.html")
    find(page, "#plan tbody button")[2].click()
    assert find(page, "#nearest li")[0].text == f"2 × B − {HOSTILE} lands 25 kHz away"
    assert column(page, 0)[0] == HOSTILE and not find(page, "img") and page.title != "run"
    width = find(page, "#spectrum .canvas")[0].size["width"]
    find(page, "#spectrum [data-zoom='2']")[0].click()
    assert find(page, "#spectrum .canvas")[0].size["width"] > 1.9 * width


def test_a_large_plan_shows_its_first_rows_and_finds_any(visit, tmp_path):
    bmcp.wifi(**campus(tmp_path, 600, "2.4"), audit=True, output=tmp_path / "p.html")
    assert (tmp_path / "p.html").stat().st_size < 600 * 2000  # that is 10 MB for 5,000 cells
    page = visit(tmp_path / "p.html")
    assert len(column(page, 0)) == 200
    click = "arguments[0].dispatchEvent(new MouseEvent('click', {bubbles: true}))"
    page.execute_script(click, find(page, ".mark[data-row='599']")[0])
    assert column(page, 0)[-1] == "ap 599"
    find(page, "#show-all")[0].click()
    assert len(column(page, 0)) == 600


def test_a_hostile_name_is_escaped_on_the_map_without_a_browser(tmp_path):
    instance = bmcp.Instance.from_matrix([[0, 1], [0, 0]], labels=[HOSTILE, "B"], costs=True)
    bmcp.solve_fast(instance, objective="worst", max_span=1).save(tmp_path / "p.html")
    text = (tmp_path / "p.html").read_text()
    assert "<img" not in text and text.count("</script>") == 1 and "&lt;/script&gt;" in text
