"""Cases, and running them."""

import json
import os
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from . import _core
from ._errors import InputError, ResultWarning
from ._results import Results, warned
from ._toml import Writer

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Plan:
    """What a case, or one member of its sweep, holds and would do."""

    member: str
    coordinates: int
    elements: int
    analyses: dict[str, str]
    memory_bytes: float


@dataclass(frozen=True)
class Fit:
    """The keys with which a case meets its measurements best."""

    values: dict[str, float]
    #: The 95% interval of each.
    intervals: dict[str, tuple[float, float]]
    #: The root mean square of model over measurement, less 1.
    misfit: float
    runs: int
    converged: bool
    #: Of the case with those values.
    results: Results


def rank() -> int:
    """This process's rank under mpirun, from 0."""
    _core.rank_count()
    return _core.rank()


def _options(
    threads: int | None, device: str, fresh: bool, petsc_options: Sequence[str], share_ranks: bool
) -> _core.RunOptions:
    if device not in _core.Device.__members__:
        raise InputError("device", f"{device} is no device.", "Give auto, cpu or cuda.")
    options = _core.RunOptions()
    options.threads = threads
    options.device = _core.Device[device]
    options.fresh = fresh
    options.petsc_options = list(petsc_options)
    options.share_ranks = share_ranks
    return options


class Case:
    """A model and its analyses. The keywords are the tables and keys of a case file.

    Where a case takes an array, give a list, a NumPy array, a SciPy sparse array or a file's name.
    """

    def __init__(self, **tables: Any) -> None:
        self._tables = tables
        self._file: Path | None = None
        self._changes: list[tuple[str, Any]] = []

    def __setitem__(self, key: str, value: Any) -> None:
        """Replaces the value of a dotted key, as --set does."""
        self._changes.append((key, value))

    def check(self) -> list[Plan]:
        """Validates everything, as far as the prestress and the modes."""
        with self._written(None) as case:
            return [
                Plan(plan.member, plan.coordinates, plan.elements, plan.analyses, plan.memory_bytes)
                for plan in _core.check(case)
            ]

    def run(
        self,
        folder: PathLike | None = None,
        *,
        only: str | Sequence[str] = (),
        threads: int | None = None,
        device: Literal["auto", "cpu", "cuda"] = "auto",
        fresh: bool = False,
        petsc_options: Sequence[str] = (),
        share_ranks: bool = True,
        progress: Callable[[str, float], None] | None = None,
    ) -> Results:
        """Runs the analyses, writes the result files to `folder`, and returns the results.

        Work that the folder holds already is not done again, so a run goes on after Ctrl-C. For a
        sweep or variants it returns the first member, whose `members` has them all.
        """
        options = _options(threads, device, fresh, petsc_options, share_ranks)
        options.only = [only] if isinstance(only, str) else list(only)
        return self._solve(_core.run, folder, options, progress)

    def fit(
        self,
        folder: PathLike | None = None,
        *,
        threads: int | None = None,
        device: Literal["auto", "cpu", "cuda"] = "auto",
        fresh: bool = False,
        petsc_options: Sequence[str] = (),
        share_ranks: bool = True,
        progress: Callable[[str, float], None] | None = None,
    ) -> Fit:
        """Finds the keys of the table `fit`, and runs the case with them as `run` does."""
        options = _options(threads, device, fresh, petsc_options, share_ranks)
        results = self._solve(_core.fit, folder, options, progress)
        found = json.loads((results.folder / "fit.json").read_text(encoding="utf-8"))
        return Fit(
            {name: key["value"] for name, key in found["keys"].items()},
            {name: (key["low"], key["high"]) for name, key in found["keys"].items()},
            found["misfit"],
            found["runs"],
            found["converged"],
            results,
        )

    def _solve(
        self,
        solver: Callable[..., list[tuple[Path, list[str]]]],
        folder: PathLike | None,
        options: _core.RunOptions,
        progress: Callable[[str, float], None] | None,
    ) -> Results:
        share_ranks = options.share_ranks
        scratch = None
        if folder is None and self._file is not None:
            folder = (self._file if self._file.is_dir() else self._file.parent) / "results"
        elif folder is None and share_ranks and _core.rank_count() > 1:
            folder = "results"  # Ranks on other nodes would not see a temporary folder.
        elif folder is None:
            scratch = tempfile.TemporaryDirectory(prefix="overtone-")
            folder = scratch.name
        options.folder = top = Path(folder).absolute()
        with self._written(top / "inputs") as case:
            runs = solver(case, options, progress)

        members = {}
        for path, names in runs:
            member = Results(_core.read_results(path), path, scratch)
            members["" if path == top else str(path.relative_to(top))] = member
            if share_ranks and _core.rank() != 0:
                continue
            for text in member.warnings:
                warnings.warn(text, ResultWarning, stacklevel=3)
            for name in names:
                warned(member[name], stacklevel=4)
        first = next(iter(members.values()))
        if list(members) != [""]:
            first.members = members
        return first

    @contextmanager
    def _written(self, arrays: Path | None) -> Iterator[_core.Case]:
        with tempfile.TemporaryDirectory(prefix="overtone-") as scratch:
            writer = Writer(arrays or Path(scratch))
            path = self._file or Path(scratch) / "case.toml"
            if self._file is None:
                path.write_text(writer.case({"title": "Case"} | self._tables), encoding="utf-8")
            changes = [f"{key}={writer.value(key, value)}" for key, value in self._changes]
            try:
                yield _core.Case(path, changes)
            except InputError as error:
                # The lines of a file that is gone say nothing, and the message names the key.
                place = "Case" if error.place.startswith(scratch) else error.place
                problem = error.problem.replace(scratch + os.sep, "")
                raise InputError(place, problem, error.remedy) from None


def load(path: PathLike, changes: Mapping[str, Any] | None = None) -> Case:
    """The case in a TOML file, or in a folder that holds case.toml, with dotted keys changed."""
    case = Case()
    case._file = Path(path).absolute()
    case._changes = list((changes or {}).items())
    if not case._file.exists():
        raise InputError(str(path), "There is no such file.", "Name a case, or its folder.")
    return case
