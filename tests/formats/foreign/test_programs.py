"""The samples follow the layouts that each program's own source writes."""

import json
import pickle

import numpy as np
import pytest
import yaml

from catalog import (
    InputError,
    example,
    mechanism_text,
    mobility,
    parse_chain,
    parse_mechanism,
    read_mechanism,
    solve,
)

TURN = np.linspace(0, 360, 9)
FOUR_BAR = (
    "M[J[R, color[Green], P[0, 0], L[ground, a]], J[R, P[10, 30], L[a, b]], J[R, P[70, 60], L[b, c]], "
    "J[R, P[90, 0], L[ground, c]]]"
)
PMKS = "Ground,a,R,0,0,tfft\na b,r,10,30.00,tfff\nb,c,R,70,60,0,tfff\ngnd, c,R,90,0,ffff\n"
LINKAGE = """<linkage2>
<connector anchor="true" input="true" rpm="15" x="0" y="0" id="0"/>
<connector x="10" y="30" id="1"/>
<connector x="70" y="60" id="2"/>
<connector anchor="true" x="90" y="0" id="3"/>
<Link id="0"><connector id="0"/><connector id="1"/></Link>
<Link id="1" name="R&D <1>"><connector id="1"/><connector id="2"/></Link>
<Link id="2"><connector id="2"/><connector id="3"/></Link>
</linkage2>"""
PYLINKAGE = {
    "name": "Four-bar",
    "joints": [
        {"id": "A", "type": "ground", "position": [0, 0]},
        {"id": "B", "type": "revolute", "position": [10, 30]},
        {"id": "C", "type": "revolute", "position": [70, 60]},
        {"id": "D", "type": "ground", "position": [90, 0]},
    ],
    "links": [
        {"id": "base", "type": "ground", "joints": ["A", "D"]},
        {"id": "a", "type": "driver", "joints": ["A", "B"], "motor_joint": "A"},
        {"id": "b", "type": "link", "joints": ["B", "C"]},
        {"id": "c", "type": "link", "joints": ["C", "D"]},
    ],
}
EARLY_PYLINKAGE = [
    {"type": "Crank", "name": "B", "x": 1, "y": 3, "distance": 1000**0.5, "angle": 0.1}
    | {"joint0": {"inline": True, "type": "Static", "x": 0, "y": 0, "name": "A"}},
    {"type": "Revolute", "name": "C", "x": 50, "y": 50, "distance0": 4500**0.5, "distance1": 4000**0.5}
    | {"joint0": {"ref": "B"}, "joint1": {"ref": "D"}},
    {"type": "Static", "name": "D", "x": 90, "y": 0},
]


def project(expression=FOUR_BAR, inputs=((0, 1),), flow=False, **more):
    data = {"pyslvs_ver": "22.07.0", "file_type": int(flow), "mechanism": expression, "input": inputs, **more}
    return yaml.safe_dump(data, default_flow_style=flow)


def pmks_json(last=("R", 0), **more):
    places = {"Ground a": (0, 0), "a b": (10, 30), "b c": (70, 60), "gnd c": (90, 0)}
    joints = [{"X": x, "Y": y, "TypeOfJoint": "R", "Links": on.split()} for on, (x, y) in places.items()]
    joints[-1] |= {"TypeOfJoint": last[0], "Angle": last[1]}
    return json.dumps({"Joints": joints, "Links": [{"Name": "a"}], **more}, indent=2)


def linkage(*more):
    return LINKAGE.replace("</linkage2>", "\n".join([*more, "</linkage2>"]))


def paths(mechanism, inputs=TURN):
    return np.array(list(solve(mechanism, inputs).points.values()))


@pytest.mark.parametrize(
    "text",
    [
        project(),
        project(flow=True, links={"frame": "Blue", "points": "Red"}),
        project(inputs=[[1, 0]], storage={"other": "M[]"}),
        project(inputs=[]),
        f"input:\n- !!python/tuple [0, 1]\nmechanism: {FOUR_BAR}\n",
        PMKS,
        "set=s10|f5\nmech=\n" + PMKS,
        "links,type,x,y\n" + PMKS.replace(",", ";").replace(".", ","),
        "pmks.html?set=s5&mech=" + PMKS.replace(",", " ").replace(" ", "%20").replace("\n", "|"),
        PMKS.replace("tfft", "+--+").replace("tfff", "+---").replace("ffff", "----"),
        "pmks.html?mech=" + PMKS.replace("tfft", "+--+").replace(",", "+").replace("\n", "|"),
        pmks_json(),
        LINKAGE,
        linkage(
            '<Link id="3"><connector id="0"/><connector id="3"/></Link>',
            '<Link id="3"><connector id="2"/></Link>',
            '<connector id="4" layer="1" x="5" y="5"/><selected><connector id="4"/><link id="1"/></selected>',
        ),
        json.dumps(PYLINKAGE, indent=2),
    ],
    ids=lambda text: text[:24],
)
def test_one_four_bar_from_every_program(text):
    np.testing.assert_allclose(
        paths(parse_mechanism(text.encode())), paths(parse_mechanism(FOUR_BAR)), atol=1e-9
    )
    if not text.startswith("links"):
        assert parse_chain(text).maxcode == 51


def test_the_input_is_the_file_s_own():
    assert parse_mechanism(project(inputs=[[3, 2]])).inputs == (("P3", ("ground", "c")),)
    pmks = PMKS.replace("tfft", "tfff").replace("ffff", "ffft")
    assert parse_mechanism(pmks).inputs == (("P3", ("ground", "c")),)
    for text in (
        pmks.replace("ffft", "---+"),
        "name=demo\nd=3\nmech=\n" + PMKS,
        "pmks.html?mech=" + PMKS.replace("\n", "|") + "&d=3",
        pmks_json(DrivingIndex=3),
    ):
        assert parse_mechanism(text).inputs == (("P3", ("ground", "c")),)
    assert parse_mechanism(pmks_json(("P", np.pi / 6))).sliders["S3"].angle == pytest.approx(30)
    slider = "ram, ground,P,120,330,0\nground, a,R,0,350\na, b,R,0,450\nb, ram,R,120,370"
    assert parse_mechanism(slider).inputs == (("S0", ("ground", "ram")),)


def test_an_angle_from_the_ground_at_a_moving_joint_is_mentioned(caplog):
    assert parse_mechanism(project(inputs=[[1, 2]])).inputs == (("P1", ("a", "b")),)
    assert "measures the input at P1 from the ground" in caplog.text


def test_the_first_link_of_pmks_has_the_slot():
    mechanism = parse_mechanism("ground,input,R,0,0\narm input,RP,2,0,0\narm,ground,R,5,0\narm,r,-4,0")
    pin, pivot, tip = (solve(mechanism, [70]).points[f"P{n}"][0] @ [1, 1j] for n in (1, 2, 3))
    assert pin == pytest.approx(2 * np.exp(np.radians(70) * 1j))
    assert ((pin - pivot) / (tip - pivot)).imag == pytest.approx(0)


@pytest.mark.parametrize("name", ["four-bar", "slider-crank", "quick-return", "jansen", "excavator", "wedge"])
def test_a_written_project_moves_the_same(name):
    mechanism = example(name)
    text = mechanism_text(mechanism, "pyslvs-project")
    assert yaml.safe_load(text).keys() == {"input", "links", "mechanism"}
    inputs = np.full((1, len(mechanism.inputs)), mechanism.size / 500)
    count = len(mechanism.points)
    np.testing.assert_allclose(
        paths(parse_mechanism(text), inputs)[:count], paths(mechanism, inputs), atol=1e-7
    )


def test_linkage_s_units_limits_and_shared_crank():
    text = linkage(
        '<program zoom="1"xoffset="8" units="Inches"/><connector id="53" x="0" y="-96"/>',
        '<Link id="4"><connector id="0"/><connector id="53"/></Link>',
    ).replace('rpm="15"', 'rpm="15" limitangle="90" startoffset="20"')
    mechanism = parse_mechanism(text)
    assert (mechanism.unit, mechanism.points["B1"], mechanism.ranges) == ("in", (0, -1), ((-70, 20),))
    assert mechanism.links["L0"] == ("A", "B", "B1")


def test_linkage_s_actuator_and_slider():
    mechanism = parse_mechanism("""<linkage2>
        <connector id="0" anchor="true" x="0" y="30"/>
        <connector id="1" x="40" y="0" slider="true"><slidelimit id="2"/><slidelimit id="3"/></connector>
        <connector id="2" anchor="true" x="0" y="0"/><connector id="3" anchor="true" x="99" y="0"/>
        <Link id="0" actuator="true" throw="28" cpm="15"><connector id="0"/><connector id="1"/></Link>
        </linkage2>""")
    assert (mobility(mechanism).mobility, mechanism.ranges) == (1, ((0, 28),))
    np.testing.assert_allclose(solve(mechanism, [28]).points["B"][0], [72, 0], atol=1e-9)


def test_linkage_s_bar_that_slides_through_two_anchors():
    through = 'slider="true"><slidelimit id="0"/><slidelimit id="1"/></connector>'
    mechanism = parse_mechanism(f"""<linkage2>
        <connector id="0" x="40" y="0"/><connector id="1" x="200" y="0"/>
        <connector id="2" anchor="true" x="100" y="0" {through}
        <connector id="3" anchor="true" x="120" y="0" {through}
        <connector id="4" anchor="true" input="true" x="0" y="0"/><connector id="5" x="0" y="30"/>
        <Link id="0"><connector id="0"/><connector id="1"/></Link><Link id="1"><connector id="2"/></Link>
        <Link id="0"><connector id="4"/><connector id="5"/></Link>
        <Link id="3"><connector id="5"/><connector id="0"/></Link></linkage2>""")
    expected = solve(example("slider-crank"), TURN).points["B"]
    np.testing.assert_allclose(solve(mechanism, TURN).points["A"], expected, atol=1e-9)


def test_pylinkage_itself_moves_its_files_the_same(tmp_path):
    theirs = pytest.importorskip("pylinkage.mechanism")
    for made in (theirs.fourbar(1, 3, 3, 4), theirs.slider_crank(1, 3)):
        theirs.mechanism_to_json(made, tmp_path / "m.json")
        step = next(link.angular_velocity for link in made.links if isinstance(link, theirs.DriverLink))
        ours = paths(read_mechanism(tmp_path / "m.json"), np.degrees(step) * np.arange(1, 9))
        np.testing.assert_allclose(ours, np.swapaxes(list(made.step(8)), 0, 1), atol=1e-9)


def test_pylinkage_s_cranks_keep_their_speeds():
    second = EARLY_PYLINKAGE[0] | {"name": "E", "x": 91, "angle": -0.2, "joint0": {"ref": "D"}}
    speeds = parse_mechanism(json.dumps({"joints": [EARLY_PYLINKAGE[0], EARLY_PYLINKAGE[2], second]})).speeds
    assert dict(speeds) == pytest.approx({"A": np.degrees(0.1), "D": np.degrees(-0.2)})


def test_early_pylinkage_is_placed_by_its_distances():
    more = [
        {
            "type": "Fixed",
            "name": "T",
            "joint0": {"ref": "B"},
            "joint1": {"ref": "C"},
            "distance": 5,
            "angle": 1,
        },
        {
            "type": "Fixed",
            "name": "U",
            "joint0": {"ref": "D"},
            "joint1": {"ref": "B"},
            "distance": 9,
            "angle": 0,
        },
        {"type": "Prismatic", "name": "V", "x": 200, "y": 0, "revolute_radius": 100}
        | {"joint0": {"ref": "C"}, "joint1": {"ref": "A"}, "joint2": {"ref": "D"}},
    ]
    motion = solve(parse_mechanism(json.dumps({"joints": EARLY_PYLINKAGE + more})), TURN)
    b, c, t, u, v = (motion.points[name] @ [1, 1j] for name in "BCTUV")
    np.testing.assert_allclose(c, paths(parse_mechanism(FOUR_BAR))[2] @ [1, 1j])
    np.testing.assert_allclose(t, b + 5 * np.exp(1j) * (c - b) / abs(c - b))
    np.testing.assert_allclose(u, 90 + 9 * (b - 90) / abs(b - 90))
    np.testing.assert_allclose(v, c.real + np.sqrt(100**2 - c.imag**2), atol=1e-9)


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (pickle.dumps({"mechanism": FOUR_BAR}), None, "a Python pickle, which is never opened"),
        (b"\x89HDF\r\n\x1a\n", None, "HDF5"),
        (b"\xb1\xb2\xb3SolveSpaceREVa\n", None, "SolveSpace"),
        (project(inputs=[[0, 2]]), 3, "not on one moving link"),
        (project(inputs=[[0, 9]]), 3, "two points of the mechanism"),
        (project(inputs=[[0, 0]]), 3, "it is a pin"),
        (project("M[]"), None, "no mechanism on its canvas"),
        (project() + "a: [1\nb: 2", 9, "not valid YAML"),
        (project() + "a: " + "[" * 100_000, 8, "nest"),
        (PMKS + "a,c,G,40,20", 5, "gear mesh of a and c is off the line"),
        (PMKS + "a,d,G,4,0\nd,R,9,9\nd,c,R,9,8", 5, "gear mesh of a and d"),
        (PMKS + "b,R,4,1O", 5, "not a PMKS joint"),
        (PMKS + "a,b,c,P,4,0,0", 5, "only two links"),
        (
            linkage('<ratios><ratio type="gears"><link id="9" size="1"/></ratio></ratios>'),
            9,
            "needs two gears",
        ),
        (linkage('<ratios><ratio type="worm"/></ratios>'), 9, "'worm' cannot be carried"),
        ("d=4\nmech=\n" + PMKS, None, "counted from 0 to 3"),
        (linkage('<connector id="7" x="1" y="1" slider="true" slideradius="5"/>'), 9, "slides on a cam"),
        (
            linkage('<Link id="7"><connector id="0"/><connector id="8"/></Link>'),
            9,
            "no connector with the id 8",
        ),
        (LINKAGE.replace('x="70"', 'x="70,5"'), 4, "needs a number as its x"),
        (LINKAGE[:-20], 8, "never closed"),
        (json.dumps(PYLINKAGE).replace("[70, 60]", "[null, null]"), None, "no place yet"),
        (json.dumps({"joints": EARLY_PYLINKAGE[:2]}), None, "a joint that is missing"),
        ('<robot name="arm"><link name="a"/></robot>', None, "a URDF robot"),
        ("1 2\n2 3\n3 4\n4 1", None, "If it is a chain"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_what_cannot_be_read_is_named(text, line, message):
    with pytest.raises(InputError) as refusal:
        parse_mechanism(text, "m")
    assert message in refusal.value.cause
    assert (refusal.value.file, refusal.value.line) == ("m", line)


def test_nothing_in_a_project_is_run(tmp_path):
    parse_mechanism(project() + f"x: !!python/object/apply:os.mkdir [{json.dumps(str(tmp_path / 'made'))}]\n")
    assert not (tmp_path / "made").exists()


def test_a_comment_does_not_make_a_file_another_program_s():
    text = f"# pmks.html?mech=ground a R 0 0|a b R 1 1\n# {FOUR_BAR}\n{mechanism_text(example('four-bar'))}"
    assert parse_mechanism(text) == example("four-bar")
