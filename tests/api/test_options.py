"""Every released option, and every abbreviation of one, keeps its meaning."""

import argparse
from importlib import import_module
from pathlib import Path

import pytest

from v4lkit.cli import main
from v4lkit.cli._shared.abbreviations import spelt_out

LINES = Path(__file__).with_name("released_options.txt").read_text().splitlines()


def options_of(command, *verbs):
    parser = argparse.ArgumentParser()
    import_module(f"v4lkit.cli._commands.{command}").configure(parser)
    for verb in verbs:
        parser = parser._subparsers._group_actions[0].choices[verb]
    return list(parser._option_string_actions)


def meanings(word, options):
    return [word] if word in options else [each for each in options if each.startswith(word)]


@pytest.mark.parametrize("line", LINES, ids=lambda line: line.partition(":")[0])
def test_released_options_keep_their_abbreviations(line):
    command, released = (part.split() for part in line.split(":"))
    now = options_of(*command)
    for option in released:
        for word in (option[:end] for end in range(min(3, len(option)), len(option) + 1)):
            if meanings(word, released) == [option]:
                assert meanings(spelt_out([*command, word])[-1], now) == [option], word


def test_a_kept_abbreviation_reaches_the_command(tmp_path):
    clip = tmp_path / "clip.raw"
    assert main(["capture", "pattern:", "--se=0.1", "--n", "-o", str(clip)]) == 0
    assert list(tmp_path.iterdir()) == [clip]


def test_a_name_after_two_dashes_is_left_alone():
    assert spelt_out(["info", "--", "--s"]) == ["info", "--", "--s"]
