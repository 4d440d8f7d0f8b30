import ast
import re

from tests.support import needs


def strings_in_the_source():
    """With … for each value that an f-string puts in."""
    for path in (needs.ROOT / "src").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.JoinedStr):
                yield "".join(x.value if isinstance(x, ast.Constant) else "…" for x in node.values)
            elif isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield node.value


def test_each_quoted_message_is_in_the_source():
    page = (needs.ROOT / "docs/troubleshooting.md").read_text(encoding="utf-8")
    cells = re.findall(r"^\| (`.*?) \|", page, re.MULTILINE)
    quoted = [message for cell in cells for message in re.findall(r"`(.*?)`", cell)]
    assert len(quoted) > 40
    source = "\n".join(strings_in_the_source())
    assert [message for message in quoted if message not in source] == []
