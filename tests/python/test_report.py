"""The report in a real browser, and the same figures from Python."""

import os
import shutil
import xml.etree.ElementTree as ET
from pathlib import Path

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import overtone

POINT = '=tip, "<b>$x$'


@pytest.fixture(scope="module")
def results(checkout, tmp_path_factory):
    changes = {
        "analysis.response.levels": [0.02, 0.1],
        "analysis.response.harmonics": 3,
        "analysis.response.samples": 64,
        "analysis.response.estimate_errors": False,
    }
    case = overtone.load(checkout / "cases" / "calculix", changes)
    return case.run(tmp_path_factory.mktemp("strips"))


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium") and "CI" not in os.environ:
        pytest.skip("no chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def open_report(browser):
    """It has no network, and a test fails if its page has asked for one or logged an error."""
    faults = []
    context = browser.new_context(offline=True)
    page = context.new_page()
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda asked: asked.url.startswith("http") and faults.append(asked.url))

    def show(results, name):
        page.goto(results.report.as_uri())
        return page.locator(f"#analysis-{list(results).index(name) + 1}")

    yield show
    context.close()
    assert faults == []


def figure_in(section, title):
    return section.locator("figure", has=section.page.locator("figcaption", has_text=title)).first


def save(figure, kind):
    with figure.page.expect_download() as download:
        figure.get_by_role("button", name=kind.upper()).click()
    assert download.value.suggested_filename.endswith(f".{kind}")
    download.value.save_as(f"saved.{kind}")
    return Path(f"saved.{kind}")


def words_of(svg):
    return " ".join(ET.parse(svg).getroot().itertext())


def coloured_share(png):
    return (np.ptp(matplotlib.image.imread(png)[..., :3], axis=2) > 0.15).mean()


def test_a_click_on_a_curve_shows_that_rows_waveform_loop_and_interface(results, open_report):
    section = open_report(results, "response")
    slider = section.get_by_role("slider")
    opening = slider.input_value()
    plot = figure_in(section, "Harmonic 1").locator("> svg")
    plot.scroll_into_view_if_needed()
    box = plot.locator(".curve").first.bounding_box()
    section.page.mouse.click(box["x"] + box["width"] / 2, box["y"])
    assert slider.input_value() != opening
    row = int(slider.input_value()) - 1
    # The other plots follow the cursor.
    assert "deg at" in figure_in(section, "Phase of harmonic 1").locator("output").inner_text()

    figures = results.figures
    point = section.locator("select[name=Point]").input_value()
    for title, own in [
        ("Waveform", figures.waveform("response", point, row)),
        ("Tangential motion", figures.interface("response", "slip", row)),
    ]:
        shown = pd.read_csv(save(figure_in(section, title), "csv")).drop(
            columns="Remark", errors="ignore"
        )
        expected = own.table.iloc[:, -1]
        np.testing.assert_allclose(shown.iloc[:, -1], expected, atol=1e-5 * expected.abs().max())
    element = int(figure_in(section, "Loop of").inner_text().split("element ")[1].split(":")[0])
    forces = figures.loop("response", row, element).table.iloc[:, 1]
    shown = pd.read_csv(save(figure_in(section, "Loop of"), "csv"))
    np.testing.assert_allclose(shown.iloc[:, 4], forces, atol=np.ptp(forces) / 4000)


def test_the_structure_shows_a_row_of_the_picked_curve(results, open_report):
    section = open_report(results, "response")
    levels = results["response"]["level"]
    # The two rows at which the curves meet are neighbours in the table.
    for picked in np.flatnonzero(np.diff(levels))[0] + np.array([0, 1]):
        section.get_by_role("slider").fill(str(picked + 1))
        caption = section.locator(".scene figcaption").inner_text()
        shown = int(caption.split("(row ")[1].rstrip(")")) - 1
        assert levels[shown] == levels[picked]


def test_the_structure_moves_while_it_plays_and_can_be_turned(results, open_report):
    section = open_report(results, "response")
    canvas = section.locator("canvas")

    def picture():
        section.page.wait_for_timeout(300)
        return canvas.evaluate("canvas => canvas.toDataURL()")

    still = picture()
    assert picture() == still
    section.get_by_role("button", name="Play").click()
    assert len({still, picture(), picture()}) == 3
    section.get_by_role("button", name="Pause").click()
    paused = picture()
    assert picture() == paused
    canvas.drag_to(canvas, target_position={"x": 50, "y": 50})
    turned = picture()
    section.locator("select[name=Colour]").select_option("Slip amplitude")
    assert len({paused, turned, picture()}) == 3


@pytest.mark.parametrize(
    ("selector", "words"),
    [
        (".plot", "Forcing frequency [Hz]"),
        (".map", "Mean pressure ["),
        (".scene", "von Mises stress ["),
    ],
)
def test_each_kind_of_figure_is_saved_as_each_kind_of_file(selector, words, results, open_report):
    figure = open_report(results, "response").locator(selector).first
    assert words in words_of(save(figure, "svg"))
    assert coloured_share(save(figure, "png")) > 0.005
    table = pd.read_csv(save(figure, "csv"))
    assert any(words in heading for heading in table)
    if selector == ".plot":
        np.testing.assert_array_equal(table.iloc[:, 3], results["response"]["frequency_hz"])
    if selector == ".scene":
        stress = results["response"].arrays["surface_stress"][0]
        np.testing.assert_allclose(table.iloc[:, 3], stress, atol=stress.max() / 4000)


def oscillator(**sweep):
    return overtone.Case(
        model=dict(mass=1, stiffness=100, damping=0.4),
        points={POINT: dict(dof=1)},
        load=dict(harmonic=[1]),
        forces=dict(spring=dict(law="cubic", q=[1], stiffness=sweep.pop("cubic"))),
        analysis=dict(sweep=dict(type="hbm", levels=2, **sweep)),
    ).run()


def test_the_page_opens_with_the_peak_and_damping_of_a_linear_oscillator(open_report):
    page = open_report(oscillator(cubic=1e-6, omega=[8, 12]), "sweep").page
    assert page.locator("main > *").nth(1).get_attribute("id") == "answer"
    cells = page.locator("#answer td").all_inner_texts()
    assert cells[1].endswith(f"harmonic 1 at {POINT}")
    # The peak is F / (c omega), and the damping ratio c / (2 m omega).
    numbers = [float(cell.split()[0].rstrip("%")) for cell in cells]
    assert numbers == pytest.approx([2, 0.5, 10, 2], rel=0.01)
    assert "tolerance of 1% met" in page.locator("#answer").inner_text()


@pytest.mark.filterwarnings("ignore::overtone.ResultWarning")
def test_the_page_says_where_the_tolerance_is_not_met_or_not_checked(open_report):
    for keys, verdict in [({}, "not met"), ({"estimate_errors": False}, "not confirmed")]:
        results = oscillator(cubic=1e4, omega=[5, 40], harmonics=1, samples=32, **keys)
        answer = open_report(results, "sweep").page.locator("#answer")
        assert f"tolerance of 1% {verdict}" in answer.inner_text()
        assert answer.locator("td").last.inner_text() == "–"  # The curve folds.


def test_a_resonance_that_leans_out_of_the_range_is_still_the_peak(open_report):
    results = oscillator(cubic=1e4, omega=[2, 13])
    cell = open_report(results, "sweep").page.locator("#answer td").nth(1).inner_text()
    assert cell.startswith(f"{results['sweep'][f'{POINT}_h1'].max():.3g} m ")
    assert "harmonic 1" in cell and "at an end of the range" in cell


def test_two_close_modes_give_no_damping_ratio(open_report):
    results = overtone.Case(
        model=dict(mass=np.eye(2), stiffness=np.diag([100, 102]), damping=dict(modal=0.005)),
        points=dict(x=[1, 1]),
        load=dict(harmonic="x"),
        analysis=dict(modes=dict(type="modes"), sweep=dict(type="hbm", levels=1, omega=[9, 11])),
    ).run()
    assert open_report(results, "sweep").page.locator("#answer td").last.inner_text() == "–"


def test_a_users_name_stays_text_in_saved_files(open_report):
    results = oscillator(cubic=1e4, omega=[9, 30], stability=True)
    figure = figure_in(open_report(results, "sweep"), "Harmonic 1")
    words = words_of(save(figure, "svg"))
    assert all(word in words for word in (POINT, "unstable", "fold"))
    own = results.figures.curves("sweep", f"{POINT}_h1")
    own.save("own.svg")
    own.save("own.csv")
    assert POINT in words_of("own.svg")
    assert list(pd.read_csv("own.csv"))[-1].startswith(f"'{POINT}_h1")
    found = results.figures.multipliers("sweep", 0).table
    assert np.hypot(*found.iloc[0]) == pytest.approx(results["sweep"]["multiplier"][0])


def test_python_saves_each_kind_of_figure(results):
    figures = results.figures
    for figure, words in [
        (figures.curves("response", "tip_h1"), "tip_h1 [mm]"),
        (figures.waveform("response", "tip", 5), "Time [s]"),
        (figures.loop("response", 5), "Displacement [mm]"),
        (figures.interface("response", "slip", 5), "slip [mm]"),
        (figures.structure("response"), "z [mm]"),
    ]:
        for kind in ("svg", "png", "csv"):
            figure.save(f"figure.{kind}")
        assert words in words_of("figure.svg")
        assert coloured_share("figure.png") > 0.002
        assert words in pd.read_csv("figure.csv")
    with pytest.raises(KeyError, match="no array multipliers"):
        figures.multipliers("response", 0)


def test_the_curves_colours_differ_in_grey(results):
    lines = results.figures.curves("response", "tip_h1").axes.lines
    greys = [
        matplotlib.colors.to_rgb(line.get_color()) @ np.array([0.3, 0.59, 0.11]) for line in lines
    ]
    assert np.diff(greys).min() > 0.1
