"""A user's text stays text, and every file stays in the folder of results."""

import csv
from pathlib import Path

import pytest

import overtone

NAMES = [
    '</script><img src=x onerror="alert(1)">',
    "../../up",
    "/top",
    "a\\b",
    "=1+1",
    "@SUM(A1)",
    "a,'b\";c",
    "..",
]


def tables(name, role):
    point = name if role == "point" else "x"
    sweep = dict(type="hbm", levels=0.1, omega=[0.5, 0.6], harmonics=1)
    return dict(
        title=name if role == "title" else "plain",
        model=dict(mass=1, stiffness=1, damping=0.1),
        points={point: 1},
        load=dict(harmonic=1),
        forces={name if role == "force" else "f": dict(law="cubic", q=1, stiffness=1)},
        analysis={name if role == "analysis" else "a": sweep},
        variant={name: {"model.mass": 2}} if role == "variant" else None,
        sweep={"title": [name, "other"]} if role == "value" else None,
    )


@pytest.mark.parametrize("role", ["title", "point", "force", "analysis", "variant", "value"])
@pytest.mark.parametrize("name", NAMES)
def test_a_name_is_plain_text_or_is_refused(name, role):
    folder = Path("one/two/out")
    try:
        overtone.Case(**tables(name, role)).run(folder)
    except overtone.InputError as error:
        assert role in ("analysis", "variant") and "cannot be the name" in str(error)
        assert "/" in name or "\\" in name or name.startswith(".")
        assert not list(Path().iterdir())
        return
    files = [path for path in Path().rglob("*") if path.is_file()]
    assert all(folder in path.parents for path in files)
    pages = [path.read_text() for path in files if path.suffix == ".html"]
    assert pages and not any("<img src=x" in page for page in pages)
    for path in (path for path in files if path.suffix == ".csv"):
        rows = list(csv.reader(path.read_text().splitlines()))
        assert len({len(row) for row in rows}) == 1
        assert not any(cell.startswith(("=", "@")) for row in rows for cell in row)
