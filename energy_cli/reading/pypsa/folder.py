"""A network as a folder of CSV files. Only its inputs are read."""

import hashlib
import io
from pathlib import Path

import numpy as np
import pandas as pd

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading import limits
from energy_cli.reading.findings import refusal
from energy_cli.reading.pypsa.attributes import KINDS, Kind
from energy_cli.reading.pypsa.stored import Stored, Table, check_size, is_wanted
from energy_cli.reading.spreadsheet.opening import read_bytes

_AS_PYPSA = "Save it as PyPSA does: in UTF-8, with commas between columns and decimal points."


def is_network_folder(path: Path) -> bool:
    try:
        return (path / "buses.csv").is_file()
    except (OSError, ValueError):
        return False


def read_folder(path: Path) -> Stored:
    folder = _Folder(path)
    if "scenarios" in folder.files:
        message = f"{quoted(path.name)} has scenarios, which PyPSA itself does not read from CSV."
        raise refusal(message, "Write the network with export_to_netcdf instead.")
    about = folder.frame("network", index=None).head(1).to_dict("records")
    snapshots, periods = folder.frame("snapshots"), folder.frame("investment_periods")
    tables = {n: folder.table(kind, snapshots) for n, kind in KINDS.items() if n in folder.files}
    named = {str(name): str(value) for name, value in (about[0] if about else {}).items()}
    return Stored(named, snapshots, periods, {}, tables, [], folder.digest.hexdigest())


class _Folder:
    def __init__(self, path: Path) -> None:
        self.files = {file.stem: file for file in sorted(path.glob("*.csv"))}
        self.digest = hashlib.sha256()

    def frame(self, name: str, index: int | None = 0, as_text: bool = True) -> pd.DataFrame:
        """Names stay as they are written: 01 is not 1, and NA is a country."""
        if name not in self.files:
            return pd.DataFrame()
        file = self.files[name]
        content = read_bytes(file, limits.UNPACKED_BYTES)
        self.digest.update(content)
        check_size(f"values in {file.name}", content.count(b","), 2 * limits.SUBPROCESS_STEPS)
        header = content.partition(b"\n")[0]
        if b"," not in header and (b";" in header or b"\t" in header):
            raise refusal(f"{quoted(file.name)} has no commas in its first line.", _AS_PYPSA)
        options = {"dtype": str, "keep_default_na": False} if as_text else {}
        try:
            frame = pd.read_csv(io.BytesIO(content), **options)
        except pd.errors.EmptyDataError:
            return pd.DataFrame()
        except ValueError:
            raise refusal(f"{quoted(file.name)} cannot be read as a table.", _AS_PYPSA) from None
        if not isinstance(frame.index, pd.RangeIndex):
            raise refusal(f"{quoted(file.name)} has rows longer than its header.", _AS_PYPSA)
        return frame if index is None else frame.set_index(frame.columns[index])

    def table(self, kind: Kind, snapshots: pd.DataFrame) -> Table:
        frame = self.frame(kind.table)
        check_size(kind.table, len(frame), limits.SUBPROCESSES)
        table = Table(list(map(str, frame.index)))
        # As in PyPSA, a column that is blank throughout has its default.
        for attribute in map(str, frame.columns[(frame != "").any()]):
            if is_wanted(kind, attribute):
                table.static[attribute] = frame[attribute].to_numpy(object)[None]
            else:
                table.unread.append(attribute)
        for name in (name for name in self.files if name.startswith(f"{kind.table}-")):
            attribute = name.removeprefix(f"{kind.table}-")
            if attribute.endswith("-pw"):
                table.curves.append(attribute.removesuffix("-pw"))
            elif kind.is_read(attribute):
                table.series[attribute] = self._series(name, max(len(snapshots), 1))
            else:
                table.unread.append(attribute)
        return table

    def _series(self, name: str, count: int) -> tuple[list[str], np.ndarray]:
        """As in PyPSA, its rows go with the snapshots by their order."""
        frame = self.frame(name, as_text=False)
        if len(frame) != count:
            message = f"It has {len(frame):,} rows, but the network has {count:,} snapshots."
            raise refusal(message, "Give it a row for each.", Cell(f"{name}.csv"))
        return list(map(str, frame.columns)), frame.to_numpy().T[:, None]
