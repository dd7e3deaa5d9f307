"""The examples of the manual and the docstrings print what they show."""

import doctest
import re
from pathlib import Path

import xag

PAGES = ("python", "checking", "programs", "gates")


def test_the_manual(tmp_path, monkeypatch):
    docs = Path(__file__).parents[2] / "docs"
    page = "".join((docs / f"{name}.md").read_text() for name in PAGES)
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", page, re.DOTALL))
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(examples, {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert failed == 0 and attempted > 10


def test_the_docstring():
    failed, attempted = doctest.testmod(xag)
    assert failed == 0 and attempted > 0
