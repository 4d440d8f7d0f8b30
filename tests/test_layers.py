"""Imports point one way, from the command line down to the C core."""

import ast
import graphlib
import importlib.util

from tests.support import needs

SOURCE = needs.ROOT / "src"
# A package may import from the rows below its own. "" is the private modules beside the packages.
LAYERS = [
    {"cli"},
    {"viewer", "compat"},
    {"camera"},
    {"dumps"},
    {"v4l2", "dvb", "rc"},
    {"pixels"},
    {""},
    {"_native"},
]
DEPTHS = {package: depth for depth, row in enumerate(LAYERS) for package in row}
MODULES = {
    ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in SOURCE.glob("v4lkit/**/*.py*")
    if path.suffix in (".py", ".pyi")
}


def package_of(module):
    name = module.split(".")[1]
    return name if (SOURCE / "v4lkit" / name).is_dir() else ""


def imported_by(module, statements):
    package = module if MODULES[module].stem == "__init__" else module.rpartition(".")[0]
    for node in statements:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in MODULES)
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                name = f"{base}.{alias.name}" if f"{base}.{alias.name}" in MODULES else base
                if name in MODULES and alias.name != "__version__":
                    yield name


def tree(module):
    return ast.parse(MODULES[module].read_text(encoding="utf-8"))


def test_no_package_imports_from_above_or_beside_it():
    imports = {
        (module, other)
        for module in MODULES.keys() - {"v4lkit", "v4lkit.__main__"}
        for other in imported_by(module, ast.walk(tree(module)))
    }
    assert ("v4lkit.camera._camera", "v4lkit._errors") in imports
    assert [module for module, other in imports if other == "v4lkit"] == []
    assert [
        (module, other)
        for module, other in sorted(imports)
        if package_of(module) != package_of(other)
        and DEPTHS[package_of(module)] >= DEPTHS[package_of(other)]
    ] == []


def test_modules_load_without_a_cycle():
    graph = {module: set(imported_by(module, tree(module).body)) for module in MODULES}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("v4lkit._errors") < order.index("v4lkit")
