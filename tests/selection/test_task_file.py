from pathlib import Path

import pytest

from catalog import InputError, parse_task, read_task, task_text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_saved_on_windows_reads_as_a_clean_one(encoding):
    Path("task.toml").write_bytes(task_text("excavator").replace("\n", "\r\n").encode(encoding))
    assert read_task("task.toml") == read_task("excavator")


def test_format_1_reads_with_every_key():
    task = parse_task(
        """
        format = 1
        name = "All"
        description = "Every key"
        family = {links = 8, dof = 3, fractionated = true, multiple_joints = "all"}
        chain = {assortment=[6, 2], mobility_type="total", planar=true, max_degree=3, binary_paths=[2]}
        frame = {min_degree = 2, max_degree = 3}
        effector = {min_degree = 2, max_degree = 2, ends_path = 2}
        pair = {connectivity = 3, adjacent = false, share_minimum_loop = true, max_add_links = 1}
        actuators = {kind = "any", drives_effector = false, required = true}
        """
    )
    assert (task.links, task.chain.assortment, task.pair.effector_ends_path) == ((8,), (6, 2), 2)
    assert task.actuators.required


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "[pair]\n\nconectivity = 3",
            r"line 3: pair.conectivity: unknown key 'conectivity'. Did you mean 'connectivity'",
        ),
        ("name = 'x'\n[famly]\ndof = 1", "line 2: famly: unknown key 'famly'. Did you mean 'family'"),
        ("dof = 3", r"line 1: dof: the key 'dof' belongs under \[family\]"),
        ("family = 3", "family is a section"),
        ("[pair]\nconnectivity = 4", "line 2: pair.connectivity: .* from 1 to 3, not 4"),
        ("[pair]\nconnectivity = true", "not True"),
        ("[pair]\nadjacent = 'no'", "true or false, not 'no'"),
        ("[family]\nlinks = [9]\ndof = 1", "line 3: family.dof: No chain has 9 links"),
        ("[family]\nlinks = ['ten']", "not 'ten'"),
        ("[family]\nmultiple_joints = 'some'", 'unless "all"'),
        ("[chain]\nbinary_paths = 2", "list of whole numbers"),
        ("[chain]\nmobility_type = {a = 1}", "total, partial or fractionated"),
        ("[frame]\nmin_degree = 4\nmax_degree = 3", "line 3: frame.max_degree: .*above its greatest"),
        ("[actuators]\nkind = 'motor'", "not 'motor'"),
        ("[pair\n", "not valid TOML.*line 1"),
        ("x = " + "[" * 5000, "not valid TOML"),
        ("format = 2", "format is 2"),
        ("# nothing", "no rules"),
    ],
)
def test_a_wrong_file_names_the_place_and_the_cause(text, message):
    Path("task.toml").write_text(text)
    with pytest.raises(InputError, match=rf"task\.toml.*{message}"):
        read_task("task.toml")


def test_a_missing_task_or_family_is_explained(cli):
    assert "excavator, lift, manipulator" in cli("select", "digger").err
    assert cli("tasks", "../x").status == 2
    Path("open.toml").write_text("[pair]\nconnectivity = 2")
    assert "names no family" in cli("select", "open.toml").err
    assert len(cli("select", "open.toml", "--links", 5, "--dof", 2, "--format", "json").json()) == 1
