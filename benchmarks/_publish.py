"""Runs benchmark scripts, and puts what each prints between its markers in the manual."""

import re
import subprocess
import sys
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def publish(script: str, figures: str) -> None:
    start, end = f"<!-- figures: {script} -->", "<!-- end of figures -->"
    block = re.compile(f"{re.escape(start)}.*?{re.escape(end)}", re.DOTALL)
    for page in DOCS.glob("*.md"):
        text, found = block.subn(lambda _: f"{start}\n\n{figures}\n\n{end}", page.read_text())
        if found:
            page.write_text(text)
            print(f"Written to docs/{page.name}.")


def main(scripts: list[str]) -> int:
    failed = []
    for script in scripts:
        print(f"\n<!-- {script} -->", flush=True)
        run = subprocess.run([sys.executable, script], stdout=subprocess.PIPE, text=True)
        print(run.stdout, flush=True)
        if run.returncode:
            failed.append(script)
        else:
            publish(script, run.stdout.strip())
    if failed:
        print(f"Failed: {', '.join(failed)}", file=sys.stderr)
    return len(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
