"""The LP as a file, in a folder that is gone afterwards."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import highspy

from energy_cli.lp import highs
from energy_cli.lp.program import LP

MODEL_FILE = "model.mps"


@contextmanager
def scratch_folder(lp: LP | None = None) -> Iterator[Path]:
    """With the LP as `MODEL_FILE`. Its columns are named c0, c1, ..., and its rows r0, r1, ..."""
    with TemporaryDirectory(prefix="energy-", ignore_cleanup_errors=True) as folder:
        path = Path(folder, MODEL_FILE)
        if lp and highs.load(lp).writeModel(str(path)) == highspy.HighsStatus.kError:
            raise highs.SolverFailed(f"the model could not be written to '{path}'")
        yield path.parent
