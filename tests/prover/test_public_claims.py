"""The draw from public notes is well formed, and its texts parse. Nothing is proved here."""

import re
import tomllib
from pathlib import Path

import pytest

from benchmarks.public import NEEDS, sources, stated
from exactframes.language.parser import parse_claims

DRAWS = Path(__file__).parents[2] / "benchmarks" / "draws"
SOURCES = sources()
ITEMS = [
    (f"{source['repository']}/{item['file']}:{item['line']}", item)
    for source in SOURCES
    for item in source["item"]
]


def test_the_draw_is_whole():
    assert len(ITEMS) == len(dict(ITEMS)) == 120
    for source in SOURCES:
        assert re.fullmatch("[0-9a-f]{40}", source["commit"])
        assert len(source["item"]) + source["passed_over"] <= source["candidates"]


@pytest.mark.parametrize("item", [pytest.param(item, id=place) for place, item in ITEMS])
def test_item(item):
    fields = set(item) - {"file", "line", "about"}
    assert fields in ({"text", "verdict"}, {"needs"}, {"needs", "planned", "verdict"})
    assert item["about"]
    if "verdict" in item:
        assert item["verdict"] in ("proved", "refuted")
    if "text" in item:
        assert parse_claims(item["text"])
    else:
        assert item["needs"]
        assert set(item["needs"]) <= set(NEEDS)


@pytest.mark.parametrize("path", sorted(DRAWS.glob("*.toml")), ids=lambda path: path.stem)
def test_a_draw_of_one_kind_parses(path):
    items = tomllib.loads(path.read_text(encoding="utf-8"))["item"]
    assert len(items) == 80
    assert all(parse_claims(x["text"]) and x["verdict"] in ("proved", "refuted") for x in items)


def test_a_planned_text_counts_once_it_parses():
    assert stated({"planned": "real x; claim a: x = x"})
    assert stated({"planned": "real x; claim a: x = ("}) is None
    assert stated({"needs": ["integral"]}) is None
