"""MkDocs hooks that make a site of pages which are written to be read in the repository.

The README is the front page, and its table of pages is the site's menu. A file outside docs/ that
a page links to gets a page of its own. The reference has a page for each public module.
"""

import importlib
import os
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[1]
DOCS, README = ROOT / "docs", ROOT / "README.md"
MODULES = (
    *("v4lkit", "v4lkit.pixels", "v4lkit.camera", "v4lkit.dumps", "v4lkit.compat", "v4lkit.v4l2"),
    *("v4lkit.v4l2.ids", "v4lkit.v4l2.radio", "v4lkit.v4l2.vbi", "v4lkit.dvb", "v4lkit.rc"),
    *("v4lkit.comparing", "v4lkit.viewer", "v4lkit.cli"),
)
_LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#\s]+")


def _address(path: Path) -> str:
    if path.is_relative_to(DOCS):
        return str(path.relative_to(DOCS))
    name = f"repository/{path.relative_to(ROOT)}".replace("/.", "/").removesuffix(".md")
    return "index.md" if path == README else f"{name}.md"


def _page(path: Path, wanted: list[Path]) -> str:
    """The file as Markdown, with its links turned to the site's. They are added to `wanted`."""
    text = path.read_text(encoding="utf-8")
    if path.suffix != ".md":
        language = "python" if path.suffix == ".py" else "text"
        return f"# {path.relative_to(ROOT)}\n\n````{language}\n{text}````\n"

    def turned(link: re.Match[str]) -> str:
        if not (target := (path.parent / link[0]).resolve()).is_file():
            return link[0]
        wanted.append(target)
        return os.path.relpath(_address(target), Path(_address(path)).parent)

    return _LINK.sub(turned, text)


def _reference() -> dict[str, str]:
    """Each name is described under the first module that offers it."""
    pages, seen = {}, set()
    for name in MODULES:
        module = importlib.import_module(name)
        members = [each for each in module.__all__ if id(getattr(module, each)) not in seen]
        seen |= {id(getattr(module, each)) for each in members}
        entries = "".join(f"::: {name}.{each}\n" for each in members)
        pages[f"reference/{name}.md"] = f"# {name}\n\n{module.__doc__}\n\n{entries}"
    return pages


def on_config(config: MkDocsConfig) -> None:
    rows = re.findall(r"^\| (\w[\w ]*) \| (\[.*) \|$", README.read_text("utf-8"), re.MULTILINE)
    menu: list[object] = [{"Overview": "index.md"}]
    for group, cell in rows:
        links = re.findall(r"\[(.*?)\]\((.*?)\)", cell)
        menu.append({group: [{t[0].upper() + t[1:]: _address(ROOT / to)} for t, to in links]})
    config.nav = [*menu, {"Reference": [f"reference/{name}.md" for name in MODULES]}]


def on_files(files: Files, config: MkDocsConfig) -> None:
    pages, wanted = _reference(), [README, *DOCS.glob("*.md")]
    for path in wanted:
        is_page = path.suffix == ".md" or not path.is_relative_to(DOCS)
        if is_page and _address(path) not in pages:
            pages[_address(path)] = _page(path, wanted)
    for address, text in pages.items():
        if plain := files.get_file_from_path(address):
            files.remove(plain)
        files.append(File.generated(config, address, content=text))
