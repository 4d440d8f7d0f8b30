"""The command lines in the manual and in `--help` use only options that exist."""

import importlib
import re
import shlex

import pytest

from tests.support import manual
from v4lkit.cli import _main


def command_lines(text):
    for line in re.sub(r"\\\n *", "", text).splitlines():
        # Up to a pipe, a redirection or a remark. Lines with a placeholder are left out.
        for match in re.finditer(
            r"""(?:^\s*(?:\$ )?|\| )v4lkit ((?:'[^']*'|"[^"]*"|[^|<>#&;])*)""", line
        ):
            words = shlex.split(match[1].partition("   ")[0])
            if words and not {"COMMAND", "ACTION", "...", "--help", "--version"} & set(words):
                yield words


def check(text):
    for words in command_lines(text):
        try:
            _main._parse(words)
        except SystemExit:
            pytest.fail(f"v4lkit {shlex.join(words)} is refused")


@pytest.mark.parametrize("page", manual.PAGES, ids=lambda page: page.name)
def test_a_page(page):
    for block in manual.blocks(page):
        if block.language in ("sh", "bash", "console", ""):
            check(block.code)


@pytest.mark.parametrize("name", _main.COMMANDS)
def test_the_examples_of_a_command(name):
    examples = importlib.import_module(f"v4lkit.cli._commands.{name}").EXAMPLES
    assert list(command_lines(examples))
    check(examples)
