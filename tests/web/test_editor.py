"""The editor's fields, keys and layout, in Chromium."""

import math
from dataclasses import replace
from itertools import combinations

import pytest

from catalog import example, forces, mechanism_from_dict, mechanism_to_dict, parts, sensitivity, solve
from tests.web.clicks import (
    downloaded,
    drag_on_paper,
    expect,
    open_example,
    open_mechanism,
    pick,
    place_on_paper,
    point,
    press,
    saved,
    type_in,
)

pytestmark = pytest.mark.long


def test_a_decimal_comma_is_read_and_a_doubtful_number_refused(page):
    open_example(page, "jansen")
    pick(page, "link", "lower")
    type_in(page, "Length A-C", "60,5")
    for typed, answer in (("1,250", "1.25 or 1250"), ("60 mm", "not a number")):
        type_in(page, "Length A-C", typed)
        expect(page.locator("#status")).to_contain_text(answer)
    assert saved(page).lengths["A", "C"] == 60.5


def test_a_typed_pivot_keeps_its_lengths_and_any_other_point_says_what_it_drops(page):
    open_example(page, "jansen")
    pick(page, "point", "P")
    type_in(page, "x in the sketch", "\N{MINUS SIGN}37")
    moved = saved(page)
    assert (moved.points["P"][0], moved.lengths) == (-37, example("jansen").lengths)
    assert math.dist(moved.points["P"], moved.points["B"]) == pytest.approx(41.5)
    pick(page, "point", "Foot")
    type_in(page, "y in the sketch", "-95")
    expect(page.locator("#hint")).to_contain_text("no longer exact")
    assert len(saved(page).lengths) == len(moved.lengths) - 2


def test_a_crank_is_drawn_and_moved_by_keyboard_alone(page):
    page.goto("/editor")
    page.locator("#download").focus()
    for key in ("Tab", "l", "Space", *["Shift+ArrowRight"] * 3, "Space", "Enter"):
        page.keyboard.press(key)
    for tool in "fi":
        page.keyboard.press(tool)
        point(page, "A").press("Space")
    expect(page.locator("#status")).to_contain_text("It moves")
    before = saved(page).points
    page.keyboard.press("m")
    point(page, "A").focus()
    for key in ("Tab", "ArrowUp", "ArrowUp"):
        page.keyboard.press(key)
    after = saved(page).points
    assert (after["A"], after["B"][0]) == (before["A"], before["B"][0])
    assert after["B"][1] > before["B"][1]


def test_arrow_keys_only_look_at_the_examples(page):
    open_example(page, "jansen")
    expect(page.locator("#examples option").nth(2)).to_be_attached()
    asked = []
    page.route("**/examples/*", lambda route: asked.append(route) or route.continue_())
    for key in ("ArrowDown", "ArrowDown"):
        page.locator("#examples").press(key)
    looked_at = page.locator("#examples").input_value()
    page.keyboard.press("Enter")
    expect(page.locator("#name")).to_have_value(example(looked_at).name)
    assert len(asked) == 1


def test_a_drag_is_stored_once_and_undone_at_once(page):
    open_example(page, "four-bar")
    before = saved(page)
    page.evaluate("""() => {
        const write = Storage.prototype.setItem;
        window.writes = 0;
        Storage.prototype.setItem = function (...both) { window.writes++; write.apply(this, both); };
    }""")
    x, y = place_on_paper(page, "B")
    drag_on_paper(page, *((x + 6 * step, y) for step in range(10)))
    assert page.evaluate("window.writes") == 2, "once for this tab, and once for new ones"
    assert saved(page) != before
    press(page, "Undo")
    assert saved(page) == before


def test_on_a_phone_the_sliders_are_wide_and_no_label_covers_another(page):
    page.set_viewport_size({"width": 390, "height": 800})
    open_example(page, "10-bar-2-add-links")
    page.get_by_label("Dimensions", exact=True).check()
    assert page.locator("#playback [type=range]").bounding_box()["width"] > 300
    boxes = page.evaluate(
        "[...document.querySelectorAll('.labels text')].map((text) => text.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) > 12
    for a, b in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        assert min(across, min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])) < 4
    for address in ("/editor", "/design", "/?task=path-generator", "/chain?id=6-1-1", "/docs"):
        page.goto(address, wait_until="networkidle")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, address


def test_a_machine_keeps_its_keys_and_its_range(page):
    data = mechanism_to_dict(example("four-bar"))
    machine = mechanism_from_dict(
        data
        | {
            "unit": "mm",
            "gravity": [0, -9.81],
            "masses": {"coupler": {"mass": 2, "at": [30, 40], "inertia": 0.01}},
            "loads": {"push": {"link": "coupler", "point": "B", "force": [5, 0], "torque": 1}},
            "springs": {"back": {"points": ["A", "B"], "stiffness": 9, "length": 20}},
            "inputs": [data["inputs"][0] | {"range": [-20, 45]}],
        }
    )
    open_mechanism(page, machine)
    opened, slider = saved(page), page.locator("#playback [type=range]")
    assert replace(opened, points=machine.points, masses=machine.masses) == machine
    assert (slider.get_attribute("min"), slider.get_attribute("max")) == ("-20", "45")
    page.get_by_text("Ranges of the inputs").click()
    type_in(page, "To, degrees", "90")
    expect(slider).to_have_attribute("max", "90")
    for kind, old, new in (("link", "coupler", "rod"), ("point", "B", "Knee")):
        pick(page, kind, old)
        type_in(page, f"Name of the {kind}", new)
    renamed = saved(page)
    assert (list(renamed.masses), renamed.loads["push"][:2]) == (["rod"], ("rod", "Knee"))
    assert (renamed.springs["back"].points, renamed.ranges) == (("A", "Knee"), ((-20, 90),))
    page.locator("#inspector").get_by_role("button", name="Remove").click()
    page.reload()
    for _ in range(4):
        press(page, "Undo")
    assert saved(page) == opened


def test_the_solver_says_why_a_parallelogram_crosses_and_mends_it(page):
    points = {"O": (0, 0), "A": (16.2695, 36.5418), "B": (115.7217, 46.9947), "D": (99.4522, 10.4528)}
    links = {"ground": ("O", "D"), "crank": ("O", "A"), "coupler": ("A", "B"), "rocker": ("D", "B")}
    open_mechanism(page, replace(example("four-bar"), points=points, links=links))
    expect(page.locator("#notices")).to_contain_text("miss a change point")
    press(page, "Make it exact")
    expect(page.locator("#notices")).to_be_empty()
    assert abs(solve(saved(page)).angles["coupler"]).max() < 1e-3

    flat = {"O": (0, 0), "A": (40, 0), "B": (140, 0), "D": (100, 0)}
    open_mechanism(page, replace(example("four-bar"), points=flat, links=links))
    expect(page.locator("#notices")).to_contain_text("opposite links stay parallel")
    assert "--assembly" not in page.locator("#notices").inner_text()
    path = page.locator("#canvas .trace").last
    parallel = path.get_attribute("points")
    press(page, "Next branch")
    expect(page.locator("#notices")).to_contain_text("branch 2")
    expect(path).not_to_have_attribute("points", parallel)


def test_a_stroke_is_shown_whole_with_its_lock(page):
    shovel = example("face-shovel")
    open_example(page, "face-shovel")
    expect(page.locator("#status")).to_contain_text("It locks before the end of a stroke: S15")
    bar = page.locator("#playback [type=range]").last
    assert float(bar.get_attribute("max")) == shovel.ranges[-1][1]
    expect(page.locator("#playback .lock")).to_have_count(1)
    bar.press("End")
    assert float(bar.input_value()) == pytest.approx(
        solve(shovel, [[0, 0, shovel.ranges[-1][1]]]).limit[-1], 1e-4
    )

    # Now no cylinder locks by itself, but they do together.
    open_mechanism(page, replace(shovel, ranges=(*shovel.ranges[:2], (0, 0.8))))
    expect(page.locator("#status")).to_contain_text("It can lock when several")
    press(page, "Show where")
    expect(page.locator("#playback .lock")).not_to_have_count(0)


def test_accuracy_is_drawn_along_the_path(page):
    open_example(page, "jansen")
    page.get_by_role("tab", name="Accuracy").click()
    expect(page.locator("#magnification")).to_have_text(f"{sensitivity(example('jansen')).magnification:.3g}")
    band = page.locator("#canvas .band")
    narrow = band.get_attribute("d")
    type_in(page, "Scatter", "0.3")
    type_in(page, "Play", "0.1")
    expect(page.locator("#accuracy")).to_contain_text("Most backlash")
    expect(band).not_to_have_attribute("d", narrow)


def test_bolts_of_a_size_are_listed_and_downloaded(page):
    open_example(page, "four-bar")
    page.get_by_role("tab", name="Parts").click()
    page.get_by_label("Bolts").select_option("M3")
    type_in(page, "Thickness", "4")
    made = parts(replace(example("four-bar"), unit="mm"), width=10, hole=3.2, thickness=4).to_dict()
    for each in made["bolts"]:
        expect(page.locator("#part-sheet")).to_contain_text(each["bolt"])
        assert each["bolt"] in downloaded(page, "bolts").read_text(encoding="utf-8")


def test_struts_dampers_and_friction_are_added_and_a_hand_is_sized(page):
    open_example(page, "four-bar")
    page.get_by_role("tab", name="Forces").click()
    page.get_by_label("Unit of length").first.select_option("mm")
    for what in ("a gas strut", "a torsion spring", "a damper", "friction"):
        press(page, f"Add {what}")
    type_in(page, "Rate, N·s/m", "40")
    page.get_by_label("Moved by hand at").select_option("A")
    for box in ("At the input's speed", "On the way back", "Instant centres"):
        page.get_by_label(box).check()
    expect(page.locator("#force-plots")).to_contain_text("falling at 90")
    expect(page.locator("#canvas path.instant")).to_have_count(1)
    expect(page.locator("#canvas .spring")).to_have_count(3)
    mechanism = saved(page)
    assert (len(mechanism.springs), mechanism.dampers["D1"].rate, len(mechanism.friction)) == (2, 40, 4)
    found = forces(solve(mechanism, [0], speed=-90), hand="A")
    shown = list(map(float, page.locator("#force-plots output").all_inner_texts()))
    expected = [found.hand[0], found.efforts[0, 0], found.powers[0, 0], found.losses[0]]
    assert shown == pytest.approx(expected, rel=1e-3)


def test_the_sketch_stays_in_view_when_a_phone_is_turned(page):
    open_example(page, "jansen")
    before = place_on_paper(page, "Foot")
    page.set_viewport_size({"width": 390, "height": 800})
    for name in ("Foot", "A", "D"):
        expect(page.locator(f"#canvas [data-kind=point][data-name={name}]")).to_be_in_viewport()
    page.set_viewport_size({"width": 1400, "height": 860})
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert place_on_paper(page, "Foot") == pytest.approx(before, abs=20)
