"""The tree is as docs/architecture.md says."""

import re


def includes(checkout, folder):
    for path in (checkout / folder).rglob("*"):
        if path.suffix in (".cpp", ".hpp", ".cu", ".cuh"):
            for name in re.findall(r'^#include ["<](.*)[">]', path.read_text(), re.MULTILINE):
                yield path.relative_to(checkout), name


def test_no_room_includes_one_below_it(checkout):
    page = (checkout / "docs" / "architecture.md").read_text()
    rooms = re.findall(r"^\| `([\w/]+/)` \|", page, re.MULTILINE)
    assert {f"src/{path.name}/" for path in (checkout / "src").iterdir()} <= {
        re.sub(r"(src/\w+/).*", r"\1", room) for room in rooms
    }
    for place, room in enumerate(rooms):
        below = tuple(other.removeprefix("src/") for other in rooms[place + 1 :])
        assert [found for found in includes(checkout, room) if found[1].startswith(below)] == []


def test_each_room_keeps_from_what_it_must_not_know(checkout):
    inner = "kernels|algebra|model|solve|analysis|builder|measure|io|report|study|api"
    unknown = {
        "include": rf"({inner})/|Eigen|petsc|mpi|cuda|fmt",
        "kernels": "Eigen|petsc|mpi",
        "src/solve": "kernels/laws/|kernels/registry|fstream",
        "src/analysis": "mpi|petsc|filesystem|fstream",
        "src/builder": "solve/|analysis/|fstream",
        "src/measure": "solve/|analysis/|fstream",
        "src/cli": rf"({inner})/",
        "python": rf"({inner})/",
    }
    for folder, pattern in unknown.items():
        assert [found for found in includes(checkout, folder) if re.match(pattern, found[1])] == []
