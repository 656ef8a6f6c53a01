import enum
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

_Path = str | os.PathLike[str]

class Column:
    name: str
    unit: str
    values: NDArray[np.float64]

class Array:
    unit: str
    values: NDArray[np.float64]

class AnalysisResult:
    name: str
    type: str
    finished: bool
    reason: str
    warnings: list[str]
    columns: list[Column]
    arrays: dict[str, Array]
    attributes: dict[str, str]
    seconds: float

class Results:
    title: str
    resolved_case: str
    warnings: list[str]
    ranks: int
    points: list[str]
    arrays: dict[str, Array]
    analyses: list[AnalysisResult]

class Case:
    def __init__(self, path: _Path, overrides: list[str], /) -> None: ...

class Device(enum.Enum):
    auto = 0
    cpu = 1
    cuda = 2

class RunOptions:
    folder: Path
    only: list[str]
    threads: int | None
    device: Device
    fresh: bool
    petsc_options: list[str]
    share_ranks: bool

class Plan:
    member: str
    coordinates: int
    elements: int
    analyses: dict[str, str]
    memory_bytes: float

class Quantity(enum.Enum):
    displacement = 0
    velocity = 1
    acceleration = 2

class Record: ...
class RecordOptions: ...

class RingdownOptions:
    record: RecordOptions

class SteppedSineOptions:
    record: RecordOptions

def version() -> str: ...
def rank() -> int: ...
def rank_count() -> int: ...
def check(case: Case, /) -> list[Plan]: ...
def run(
    case: Case, options: RunOptions, progress: Callable[[str, float], None] | None
) -> list[tuple[Path, list[str]]]: ...
def fit(
    case: Case, options: RunOptions, progress: Callable[[str, float], None] | None
) -> list[tuple[Path, list[str]]]: ...

class MeshFields:
    row: int
    mesh: dict[str, Array]
    point_data: dict[str, Array]
    cell_data: dict[str, Array]

def mesh_fields(
    results: Results, name: str, level: float | None, row: int | None
) -> MeshFields: ...
def write_vtu(path: _Path, fields: MeshFields, /) -> None: ...
def read_results(path: _Path, /) -> Results: ...
def evaluate_rom(results: Results, name: str, changes: list[str], /) -> AnalysisResult: ...
def make_record(channels: list[tuple[str, NDArray[np.float64]]], /) -> Record: ...
def read_record(path: _Path, /) -> Record: ...
def ringdown(record: Record, options: RingdownOptions, /) -> AnalysisResult: ...
def stepped_sine(records: list[Record], options: SteppedSineOptions, /) -> AnalysisResult: ...
def surface(case: Case, folder: _Path, /) -> None: ...
