"""Results as named arrays."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import ResultWarning
from ._toml import Writer

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from ._figures import Figures

Floats = NDArray[np.float64]


class Analysis(Mapping[str, Floats]):
    """The result of one analysis. It maps each column's name to an array that cannot be changed."""

    def __init__(self, result: _core.AnalysisResult) -> None:
        self.name = result.name
        self.type = result.type
        self.finished = result.finished
        self.reason = result.reason
        self.warnings = result.warnings
        self.seconds = result.seconds
        self.settings = result.attributes
        self.units = {column.name: column.unit for column in result.columns}
        self.arrays = {name: array.values for name, array in result.arrays.items()}
        self.array_units = {name: array.unit for name, array in result.arrays.items()}
        self._columns = {column.name: column.values for column in result.columns}

    def __getitem__(self, column: str) -> Floats:
        if column not in self._columns:
            raise KeyError(f"{self.name} has no column {column}, but: {', '.join(self)}")
        return self._columns[column]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        rows = len(next(iter(self.values()), ()))
        status = "finished" if self.finished else "stopped"
        return f"<{self.name} ({self.type}): {rows} rows, {status}>"

    def table(self) -> pd.DataFrame:
        """The columns, as the CSV file has them."""
        import pandas as pd

        return pd.DataFrame(self._columns)

    def plot(self, y: str, x: str | None = None, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws column `y` against `x`, by default what the analysis was continued in.

        There is a line for each level, and unstable parts are dashed. `style` goes to matplotlib.
        """
        from ._plots import draw

        return draw(self, y, x, ax, style)


def warned(analysis: Analysis, stacklevel: int = 3) -> Analysis:
    """Gives its warnings at the user's line, by default that which called the caller."""
    for text in filter(None, [*analysis.warnings, analysis.reason]):
        warnings.warn(f"{analysis.name}: {text}", ResultWarning, stacklevel=stacklevel)
    return analysis


class Fields(Mapping[str, Floats]):
    """One row on the mesh of a deck. It maps each name to its values at the points or the cells."""

    def __init__(self, fields: _core.MeshFields) -> None:
        #: Its index in the analysis's columns.
        self.row = fields.row
        self.points = fields.mesh["points"].values
        #: The cells, as VTK has them.
        self.connectivity, self.offsets, self.types = (
            fields.mesh[name].values.astype(np.int64)
            for name in ("connectivity", "offsets", "types")
        )
        self.point_data = {name: array.values for name, array in fields.point_data.items()}
        self.cell_data = {name: array.values for name, array in fields.cell_data.items()}
        self._fields = fields

    def __getitem__(self, name: str) -> Floats:
        return (self.point_data | self.cell_data)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.point_data | self.cell_data)

    def __len__(self) -> int:
        return len(self.point_data) + len(self.cell_data)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a .vtu file for ParaView."""
        _core.write_vtu(Path(path), self._fields)


class Results(Mapping[str, Analysis]):
    """All that a run of one case gave. It maps each analysis's name to its result."""

    def __init__(self, results: _core.Results, folder: Path, keep: object = None) -> None:
        self.title = results.title
        self.points = results.points
        self.ranks = results.ranks
        self.resolved_case = results.resolved_case
        #: Those of the run as a whole. Each analysis has its own.
        self.warnings = results.warnings
        self.arrays = {name: array.values for name, array in results.arrays.items()}
        self.array_units = {name: array.unit for name, array in results.arrays.items()}
        self.folder = folder
        self.report = folder / "report.html"
        #: For a sweep or variants: each member, under the name of its subfolder.
        self.members: dict[str, Results] = {}
        self._results = results
        self._analyses = {result.name: Analysis(result) for result in results.analyses}
        self._keep = keep  # A temporary folder, which lasts as long as this does.

    def __getitem__(self, name: str) -> Analysis:
        if name not in self._analyses:
            raise KeyError(f"There is no analysis {name}, but: {', '.join(self)}")
        return self._analyses[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._analyses)

    def __len__(self) -> int:
        return len(self._analyses)

    def __repr__(self) -> str:
        return "\n  ".join([self.title, *map(repr, self.values())])

    def fields(self, name: str, level: float | None = None, row: int | None = None) -> Fields:
        """Displacements and stresses on the model's mesh, by default at the peak.

        `row` counts from 0, among the rows of `level` if that is given.
        """
        return Fields(_core.mesh_fields(self._results, name, level, row))

    @property
    def figures(self) -> Figures:
        """The figures of the report, to change and to save."""
        from ._figures import Figures

        return Figures(self)

    def evaluate(self, name: str, **keys: Any) -> Analysis:
        """The reduced model `name` with some keys changed, such as `levels`. Nothing is solved."""
        changes = [f"{key}={Writer(None).value(key, value)}" for key, value in keys.items()]
        return warned(Analysis(_core.evaluate_rom(self._results, name, changes)))


def open_results(path: str | os.PathLike[str]) -> Results:
    """Opens a results.h5, or the folder that holds it."""
    file = Path(path).absolute()
    return Results(_core.read_results(file), file if file.is_dir() else file.parent)
