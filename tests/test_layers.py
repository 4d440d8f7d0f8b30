"""Imports point one way, and a package uses only what the others offer it."""

import ast
import graphlib
import importlib.util
import re

import pytest

from tests.support import needs

SOURCE = needs.ROOT / "src"
# A package may import from the rows below its own. "" is the private modules beside the packages.
LAYERS = [
    {"cli"},
    {"viewer", "compat"},
    {"camera", "comparing"},
    {"dumps"},
    {"v4l2", "dvb", "rc"},
    {"pixels", "_kernel"},
    {""},
    {"_native"},
]
# The same inside a package, for its folders. "" is the modules at the top of the package.
PARTS = {
    "pixels": [{""}, {"_decoders"}, {"_engine"}, {"_formats"}],
    "cli": [{""}, {"_commands"}, {"_shared"}],
}
# Ours that may be imported inside a function, and what that defers.
DEFERRED = {
    "v4lkit.v4l2.ids": "a thousand members of enumerations",
    "v4lkit.viewer._internal": "aiohttp",
    "v4lkit.viewer._server": "aiohttp",
}
MODULES = {
    ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in SOURCE.glob("v4lkit/**/*.py*")
    if path.suffix in (".py", ".pyi")
}
TREES = {module: ast.parse(path.read_text(encoding="utf-8")) for module, path in MODULES.items()}


def folder_of(module, depth):
    parts = module.split(".")[: depth + 1]
    return parts[-1] if len(parts) > depth and SOURCE.joinpath(*parts).is_dir() else ""


def package_of(module):
    return folder_of(module, 1)


def imported_by(module, tree):
    """Each of our modules that is imported anywhere in `tree`, with the name taken from it."""
    package = module if MODULES[module].stem == "__init__" else module.rpartition(".")[0]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name, None) for alias in node.names if alias.name in MODULES)
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                if f"{base}.{alias.name}" in MODULES:
                    yield f"{base}.{alias.name}", None
                elif base in MODULES and alias.name != "__version__":
                    yield base, alias.name


NAMES = {(module, *each) for module in MODULES for each in imported_by(module, TREES[module])}
IMPORTS = sorted({(module, other) for module, other, _ in NAMES})
BETWEEN_PACKAGES = [
    (module, other)
    for module, other in IMPORTS
    if module not in ("v4lkit", "v4lkit.__main__") and package_of(module) != package_of(other)
]


def ranks(rows):
    return {name: rank for rank, row in enumerate(rows) for name in row}


def test_no_package_imports_from_above_or_beside_it():
    assert ("v4lkit.camera._camera", "v4lkit._errors") in BETWEEN_PACKAGES
    assert [module for module, other in IMPORTS if other == "v4lkit"] == []
    rank = ranks(LAYERS)
    assert [x for x in BETWEEN_PACKAGES if rank[package_of(x[0])] >= rank[package_of(x[1])]] == []


@pytest.mark.parametrize("package", PARTS)
def test_no_folder_imports_from_above_it(package):
    rank = ranks(PARTS[package])
    inside = [each for each in IMPORTS if {package_of(module) for module in each} == {package}]
    assert inside
    assert [x for x in inside if rank[folder_of(x[0], 2)] > rank[folder_of(x[1], 2)]] == []


def test_there_is_no_circle_even_through_functions_and_annotations():
    graph = {module: {b for a, b in IMPORTS if a == module} for module in MODULES}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("v4lkit._errors") < order.index("v4lkit")


def test_only_heavy_modules_are_imported_inside_functions():
    deferred = {
        (module, other)
        for module, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)
        for other, _ in imported_by(module, node)
    }
    assert deferred
    assert sorted(each for each in deferred if each[1] not in DEFERRED) == []


def test_a_package_is_entered_only_by_its_public_names_and_its_internal_module():
    assert [
        (module, other)
        for module, other in BETWEEN_PACKAGES
        if package_of(other) not in ("", "_kernel", "_native")
        and "._" in other.removesuffix("._internal")
    ] == []


def test_an_internal_module_offers_nothing_that_no_one_uses():
    taken = {(other, name) for _, other, name in NAMES}
    for module, other, name in NAMES:
        if name is None:
            attributes = re.findall(r"\.(\w+)", ast.unparse(TREES[module]))
            taken |= {(other, each) for each in attributes}
    offered = {
        (module, name)
        for module, other, name in NAMES
        if module.endswith("._internal") and package_of(other) == package_of(module)
    }
    assert offered
    assert sorted(offered - taken) == []


def private_attributes(module):
    """Those that the module defines or has of its own, and those that it reaches for."""
    own, reached = set(), set()
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Attribute) and re.fullmatch(r"_[a-z]\w*(?<!_)", node.attr):
            is_own = ast.unparse(node.value) in ("self", "cls", "super()", "sys", "os")
            (own if is_own else reached).add(node.attr)
        elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            own.add(node.name)
        elif isinstance(node, ast.AnnAssign):
            own.add(ast.unparse(node.target))
    return own | {"_asdict", "_fields", "_make", "_replace"}, reached


def test_no_package_reaches_into_the_private_attributes_of_another():
    found = {module: private_attributes(module) for module in MODULES}
    own = {}
    for module, (names, _) in found.items():
        own.setdefault(package_of(module), set()).update(names)
    assert "_storage" in own["pixels"] - own["dumps"]
    assert [
        (module, name)
        for module, (_, reached) in sorted(found.items())
        for name in reached - own[package_of(module)]
    ] == []


def test_names_that_load_on_use_are_those_that_type_checkers_see():
    lazy = [module for module, other in IMPORTS if other == "v4lkit._lazy"]
    assert "v4lkit.dumps._internal" in lazy
    for module in lazy:
        loaded = importlib.import_module(module)
        for other, name in imported_by(module, TREES[module]):
            if name and other != "v4lkit._lazy":
                assert getattr(loaded, name) is getattr(importlib.import_module(other), name)
