import difflib
import re

import v4lkit
from tests.api import surface
from tests.support import needs


def test_public_names_and_signatures_are_as_pinned():
    pinned = surface.PIN.read_text().splitlines()
    changes = "\n".join(difflib.unified_diff(pinned, surface.describe().splitlines(), lineterm=""))
    assert not changes, f"If this is meant, and breaks no program, run `make pin-api`.\n{changes}"


def test_no_module_shows_a_name_that_it_does_not_export():
    for module in surface.public_modules():
        shown = {name for name in dir(module) if not name.startswith("_")}
        submodules = {name for name in shown if isinstance(getattr(module, name), type(v4lkit))}
        assert shown - submodules == set(getattr(module, "__all__", []))


def test_the_api_page_has_the_top_level_names_and_invents_none():
    page = (needs.ROOT / "docs/api.md").read_text()
    named = set(re.findall(r"`\.?(\w+)", page))
    assert set(v4lkit.__all__) <= named
    not_ours = {"asyncio", "help", "logging", "make", "warnings"}
    assert named <= set(re.findall(r"\w+", surface.describe())) | not_ours
