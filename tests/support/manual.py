"""The manual's pages and the examples in them.

A page's ```python blocks run in order in one namespace, in an empty folder. A page that starts with
`<!-- tests: guest -->` needs devices. A block after `<!-- not run: reason -->` is only compiled.
"""

import gc
import re
import textwrap
from dataclasses import dataclass

from tests.support.needs import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_BLOCK = re.compile(
    r"(?P<excuse><!-- not run: \S[^\n]*-->\s*?)?"
    r"^(?P<indent> *)```(?P<language>\w*)[^\n]*\n(?P<code>.*?)^(?P=indent)``` *$",
    re.DOTALL | re.MULTILINE,
)


@dataclass(frozen=True)
class Block:
    language: str
    code: str
    line: int
    runs: bool


def blocks(page):
    text = page.read_text(encoding="utf-8")
    return [
        Block(
            match["language"],
            textwrap.dedent(match["code"]),
            text.count("\n", 0, match.start("code")) + 1,
            not match["excuse"],
        )
        for match in _BLOCK.finditer(text)
    ]


def prose(page):
    return _BLOCK.sub("", page.read_text(encoding="utf-8"))


def pages_with_examples(*, guest):
    return [
        page
        for page in PAGES
        if page.read_text(encoding="utf-8").startswith("<!-- tests: guest -->") == guest
        and any(block.language == "python" for block in blocks(page))
    ]


def run_examples(page):
    namespace = {"__name__": "__main__"}
    try:
        for block in blocks(page):
            if block.language == "python":
                # The padding makes a traceback point at the page's own lines.
                code = compile("\n" * (block.line - 1) + block.code, str(page), "exec")
                if block.runs:
                    exec(code, namespace)
    finally:
        namespace.clear()
        gc.collect()
