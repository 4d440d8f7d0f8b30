import pytest

from tests.support import manual


@pytest.mark.parametrize("page", manual.pages_with_examples(guest=False), ids=lambda p: p.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual.run_examples(page)


def test_a_broken_example_fails_at_its_line_and_an_excused_one_does_not_run(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "```python\nzero = 0\n```\n"
        "<!-- not run: it exits -->\n\n```python\nraise SystemExit\n```\n"
        "```sh\nnot python\n```\n"
        "- In a list:\n  ```python\n  1 / zero\n  ```\n"
    )
    with pytest.raises(ZeroDivisionError) as caught:
        manual.run_examples(page)
    assert (caught.traceback[-1].path, caught.traceback[-1].lineno + 1) == (page, 14)
