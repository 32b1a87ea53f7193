"""Standard output as Windows has it: a code page, its own word for a closed pipe, and old consoles."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import catalog
from catalog.cli import main, run
from catalog.cli.output import print_heading


def command(*arguments, **variables):
    environment = os.environ | {"PYTHONPATH": str(Path(catalog.__file__).parents[1])} | variables
    return subprocess.run([sys.executable, "-m", "catalog", *arguments], capture_output=True, env=environment)


def test_redirected_output_is_utf_8_whatever_the_code_page():
    printed = command("tasks", "excavator", PYTHONIOENCODING="cp1252").stdout
    assert "Kecskeméthy".encode() in printed
    assert printed == catalog.task_text("excavator").encode()
    assert "лопата".encode() in command("tasks", "лопата", PYTHONIOENCODING="cp1252").stderr


def run_main(monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", ["catalog", *arguments])
    monkeypatch.setattr("catalog.cli.gc", type("Unchanged", (), {"set_threshold": id, "freeze": dict}))
    with pytest.raises(SystemExit) as stop:
        main()
    return stop.value.code


def test_redirected_output_has_plain_line_ends(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\r\n"))
    assert run_main(monkeypatch, "export", "1-2 2-3 3-4 4-1", "--to", "graph6") == 0
    assert sys.stdout.buffer.getvalue() == b"Cl\n"


def test_a_tilde_that_the_shell_left_is_the_home_folder(monkeypatch, tmp_path):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(sys, "stdout", io.StringIO())
    assert run_main(monkeypatch, "tasks", "lift", "-o", "~/mine.toml") == 0
    assert catalog.read_task(tmp_path / "mine.toml") == catalog.read_task("lift")


class Refusing(io.FileIO):
    """Fails as a closed pipe does on Windows, until it leads to the null device."""

    def write(self, data):
        if os.path.samestat(os.fstat(self.fileno()), Path(os.devnull).stat()):
            return len(data)
        raise OSError(errno.EINVAL, "Invalid argument")


@pytest.mark.parametrize(("is_pipe", "status"), [(True, 0), (False, 1)])
def test_an_invalid_argument_is_a_closed_pipe_only_on_a_pipe(capsys, monkeypatch, is_pipe, status):
    reader, writer = os.pipe()
    os.close(reader if is_pipe else writer)
    with Refusing(writer if is_pipe else "file", "w") as raw, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", io.TextIOWrapper(raw, "utf-8", write_through=True))
        assert run(["tasks"]) == status
    assert ("Invalid argument" in capsys.readouterr().err) == bool(status)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("kind", "shown"), [("xterm", "\x1b[1m{}\x1b[0m\n"), ("dumb", "{}\n")])
def test_bold_is_only_for_a_terminal_that_has_it(monkeypatch, kind, shown):
    monkeypatch.setenv("TERM", kind)
    monkeypatch.setattr(sys, "stdout", Terminal())
    heading = "[red]  :smile:  12  " + "wide " * 40 + "end"
    print_heading(heading)
    assert sys.stdout.getvalue() == shown.format(heading)
