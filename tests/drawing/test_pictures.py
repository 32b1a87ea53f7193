import os
import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageSequence

from catalog import Chain, animate, draw_chain, draw_mechanism, example, example_names, plot_motion, solve
from catalog.drawing.mechanism_scenes import Figure
from catalog.drawing.scene import ACTUATOR_FILL
from catalog.mechanisms.loading import Damper, Spring, Strut, TorsionSpring
from tests.endurance.processes import CATALOG, finished
from tests.mechanisms.samples import build, peaucellier

SVG = "{http://www.w3.org/2000/svg}"
AWKWARD = ["<script>&", '"quoted"', r"$\frac$", "nul\x01"]


def texts(path):
    return [element.text for element in ElementTree.parse(path).iter(f"{SVG}text")]


def ink(path):
    return (np.asarray(Image.open(path).convert("L")) < 128).mean()


@pytest.mark.parametrize("style", ["sketch", "graph"])
def test_a_chain_in_every_format(cli, style):
    marks = ["--frame", 1, "--effector", 6, "--cylinder", "2-3", "--actuator", "1-4", "--style", style]
    for name in ("c.svg", "c.png", "c.pdf"):
        assert cli("draw", "1-2 2-3 3-4 4-1 4-5 5-6 6-7 7-1", *marks, "-o", name).status == 0
    assert sorted(texts("c.svg")) == list("1234567")
    assert 0.01 < ink("c.png") < 0.3
    assert Path("c.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.long
@pytest.mark.parametrize("name", ["a.svg", "a.png", "a.pdf"])
def test_a_picture_is_the_same_file_on_every_run(name):
    def drawn(seed):
        command = [*CATALOG, "draw", "a-b b-c c-d d-a a-e e-f f-c", "--frame", "a", "-o", name]
        assert finished(*command, env={**os.environ, "PYTHONHASHSEED": seed}).returncode == 0
        return Path(name).read_bytes()

    assert drawn("1") == drawn("2")


@pytest.mark.long
def test_an_atlas_of_any_query(cli):
    assert "230 drawings" in cli("draw", "--links", 10, "--dof", 1, "-o", "all.pdf").err
    assert len(re.findall(rb"/Type /Page\b", Path("all.pdf").read_bytes())) == 12
    cli("draw", "--task", "excavator", "--links", 12, "-o", "task.svg")
    assert sum(text.startswith("12-3-") for text in texts("task.svg")) == 203
    cli("draw", "--links", 8, "--dof", 3, "--connectivity", 3, "--limit", 2, "-o", "pairs.svg")
    assert sum(text.startswith("frame ") for text in texts("pairs.svg")) == 2
    assert "0 drawings" in cli("draw", "--links", 8, "--dof", 1, "--non-planar", "-o", "none.pdf").err


@pytest.mark.parametrize("name", example_names())
def test_every_example_is_drawn(cli, name):
    assert cli("draw", name, "-o", "m.svg").status == 0
    assert sorted(texts("m.svg")) == sorted(example(name).points)


def test_assemblies_side_by_side(cli):
    cli("draw", "stephenson", "--assemblies", "-o", "a.svg")
    assert [text for text in texts("a.svg") if text.startswith("Assembly")] == [
        f"Assembly {n}" for n in "1234"
    ]


def test_a_gif_closes_its_loop_or_runs_back(cli):
    cli("draw", "four-bar", "--steps", 9, "-o", "turn.gif")
    cli("draw", "stephenson", "--steps", 5, "-o", "swing.gif")
    assert (Image.open("turn.gif").n_frames, Image.open("swing.gif").n_frames) == (8, 8)


def test_every_frame_of_a_gif_has_white_paper(cli):
    cli("draw", "excavator", "--steps", 4, "-o", "dig.gif")
    frames = ImageSequence.Iterator(Image.open("dig.gif"))
    assert {frame.convert("RGB").getpixel((0, 0)) for frame in frames} == {(255, 255, 255)}


def test_an_animated_svg_moves_each_pin_along_its_path():
    motion = solve(example("four-bar"), steps=13)
    animate(motion, "m.svg")
    paths = []
    for group in ElementTree.parse("m.svg").iter(f"{SVG}g"):
        shift, turn, shape = group
        if shape.tag == f"{SVG}circle":
            shifts, turns = (
                np.array([re.split("[ ,]", v) for v in e.get("values").split(";")], float)
                for e in (shift, turn)
            )
            at, pivot = complex(float(shape.get("cx")), float(shape.get("cy"))), complex(*turns[0, 1:])
            paths.append(
                (pivot + (at - pivot) * np.exp(1j * np.radians(turns[:, 0])) + shifts @ [1, 1j]).conj()
            )
    drawn, true = np.array(paths), np.array([motion.points[point] @ [1, 1j] for point in "ABP"])
    drawn, true = drawn - drawn.mean(), true - true.mean()
    assert drawn / drawn.std() == pytest.approx(true / true.std(), abs=1e-3)


def test_a_spring_stretches_between_its_points_in_every_picture():
    springs = {"coil": Spring(("O", "P"), 1, 50), "gas": Strut(("C", "P"), 5), "twist": TorsionSpring("B", 1)}
    motion = solve(
        replace(example("four-bar"), springs=springs, dampers={"oil": Damper(("A", "C"), 1)}), steps=7
    )
    figure = Figure(motion.mechanism, motion, 320)
    shapes = [shape for shape in figure.shapes(animated=True) if shape.flex is not None]
    for step in range(7):
        ends = {at for shape in figure.posed(shapes, step) for at in (shape.points[0], shape.points[-1])}
        assert {figure.place_of(point, step) for point in "OPCA"} <= ends
    animate(motion, "m.svg")
    forms = [each.get("values").split(";") for each in ElementTree.parse("m.svg").iter(f"{SVG}animate")]
    assert len(forms) == len(shapes) and all(len({form.count(",") for form in own}) == 1 for own in forms)


def test_an_animated_wheel_turns_about_its_own_centre():
    motion = solve(example("geared-five-bar"), steps=9)
    animate(motion, "m.svg")
    groups = ElementTree.parse("m.svg").iter(f"{SVG}g")
    shift, turn, _ = next(group for group in groups if group[2].get("data-link") == "wheel")
    assert set(shift.get("values").split(";")) == {"0,0"}
    angles = [-float(value.split()[0]) for value in turn.get("values").split(";")]
    assert angles == pytest.approx(-motion.inputs / 2)


def test_plots(cli):
    assert (
        cli("draw", "excavator", "--plot", "--trace", "Tooth", "--to", "0,0,0.3", "-o", "p.svg").status == 0
    )
    assert "Input at bucket-cylinder" in Path("p.svg").read_text(encoding="utf-8")


def test_names_stay_text():
    picture = draw_chain(Chain(zip(AWKWARD, AWKWARD[1:] + AWKWARD[:1], strict=True)))
    for name in ("c.svg", "c.png", "c.pdf"):
        picture.save(name)
    assert sorted(texts("c.svg")) == sorted([*AWKWARD[:3], r"nul\x01"])
    motion = solve(replace(example("four-bar"), name="".join(AWKWARD)), steps=5)
    plot_motion(motion, "p.png")
    assert (
        ElementTree.fromstring(draw_mechanism(motion).svg()).find(f"{SVG}title").text.startswith("<script>&")
    )


def test_jupyter_shows_the_drawing():
    chain, mechanism = Chain.from_maxcode(51, 4), example("jansen")
    assert chain._repr_svg_() == draw_chain(chain)._repr_svg_()
    assert "Foot" in mechanism._repr_svg_()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("6-1-1 -o x.jpg", "must end in .svg"),
        ("6-1-1 -o x.gif", "no dimensions"),
        ("6-1-1 --frame 9 -o x.svg", "no link '9'"),
        ("6-1-1 --actuator 3-4 -o x.svg", "3-4 is none"),
        ("6-1-1 --frame 1 --effector 1 -o x.svg", "both the frame"),
        ("6-1-1 -o no/folder.svg", "no/folder.svg"),
        ("-o x.svg", "Give either"),
        ("--links 12 --dof 3 -o x.svg", "at most 1,000"),
        ("--links 6 --dof 1 --frame 1 -o x.svg", "for one CHAIN"),
        ("four-bar --trace Z -o x.svg", "unknown point 'Z'"),
        ("four-bar --plot --animate -o x.svg", "Choose one"),
        ("four-bar --plot -o x.gif", "must end in .svg"),
        ("four-bar --animate -o x.png", "must end in .gif"),
        ("four-bar --steps 5000 -o x.gif", "2 to 720"),
        ("flat-triangle -o x.gif", "cannot move"),
    ],
)
def test_a_bad_call_writes_nothing(cli, arguments, message):
    result = cli("draw", *arguments.split())
    assert result.status == 2
    assert message in result.err
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize(("ranges", "one_stage"), [([(-8, 20)], True), ([], False)])
def test_a_piston_stays_in_its_barrel_and_the_barrel_short_of_the_eye(ranges, one_stage):
    points = {"O": (0, 0), "Q": (30, -20), "A": (50, 20)}
    links = {"g": "O Q", "boom": "O A", "barrel": "Q", "rod": "A"}
    boom = build(points, links, ["S barrel rod"], {"S": ("barrel rod", (30, -20), np.degrees(np.arctan(2)))})
    boom = replace(boom, ranges=ranges)
    figure = Figure(boom, solve(boom, steps=9), 320)
    shapes = figure.shapes(animated=True)
    for step in range(9):
        posed = figure.posed(shapes, step)
        piston, eye = next(shape for shape in posed if shape.link == "rod").points
        base = figure.place_of("Q", step)
        tubes = sorted(
            [((np.mean(ends) - base) / (eye - base)).real for ends in (each.points[::3], each.points[1:3])]
            for each in posed
            if each.fill == ACTUATOR_FILL
        )
        assert (len(tubes) == 1) == one_stage
        assert 0 < tubes[-1][0] < ((piston - base) / (eye - base)).real < tubes[-1][1] < 1
        assert all(inner[0] < outer[1] for outer, inner in pairwise(tubes))


def test_a_straight_line_plots_flat(monkeypatch):
    figures = []
    monkeypatch.setattr("catalog.drawing.painting.write_figure", lambda figure, *_: figures.append(figure))
    plot_motion(solve(peaucellier()), "p.png", trace=["P"])
    for axes in figures[0].axes[::2]:
        assert np.ptp(axes.lines[0].get_ydata()) < 1e-6 * np.ptp(axes.get_ylim())
