"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from nsgui.cli import run
from nsgui.ui.help.pages import anchor_of

ROOT = Path(__file__).parent.parent
PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
TRANSCRIPTS = [
    example
    for text in PAGES.values()
    for example in re.findall(r"^\$ nsgui (.*)\n((?:[^$`].*\n)*)", text, re.MULTILINE)
]
COMMANDS = [
    command
    for text in PAGES.values()
    for command in re.findall(r"^nsgui ((?:eval|formula|sum|bench) (?![A-Z]).*)$", text, re.MULTILINE)
]


@pytest.mark.parametrize(
    "path", [path for path, text in PAGES.items() if "\n>>> " in text], ids=lambda path: path.name
)
def test_python_examples(path):
    failed, tried = doctest.testfile(str(path), module_relative=False, encoding="utf-8")
    assert tried
    assert not failed


@pytest.mark.parametrize(("command", "output"), TRANSCRIPTS)
def test_transcripts(capsys, command, output):
    assert run(shlex.split(command)) == 0
    assert capsys.readouterr().out == output


@pytest.mark.parametrize("command", COMMANDS)
def test_commands_succeed(monkeypatch, tmp_path, command):
    monkeypatch.chdir(tmp_path)
    assert run(shlex.split(command, comments=True)) == 0


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links(path):
    prose = re.sub(r"```.*?```|`[^`]*`", "", PAGES[path], flags=re.DOTALL)
    for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", prose):
        target = (path.parent / name).resolve() if name else path
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in map(anchor_of, headings), f"{name}#{anchor}"
