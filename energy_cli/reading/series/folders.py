"""Finding a file that a workbook names, never outside the folders that it may use."""

import os
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

from energy_cli.basics.wording import quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.findings import refusal
from energy_cli.reading.names import key, nearest


class Folders:
    """`--series-dir` comes first, and then the `usual` ones in their order."""

    def __init__(self, series_dir: Path | None, usual: Iterable[Path], where: str) -> None:
        if series_dir is not None and not series_dir.is_dir():
            raise refusal(f"There is no folder '{series_dir}'.", "Check --series-dir.")
        self.named = series_dir.resolve() if series_dir else None
        self._folders = [f.resolve() for f in (self.named, *usual) if f and f.is_dir()]
        self._where = where

    def find(self, name: str) -> tuple[Path, Path]:
        """The folder that has the file, and the file. As on Windows, letter case is free."""
        outside = Unreadable(
            f"The series name {quoted(name)} leads outside the series folder.",
            f"Put the file there, and give its name alone. {self._where}",
        )
        if "://" in name:
            message = f"{quoted(name)} is a URL, and nothing is fetched from the network."
            raise Unreadable(message, f"Download the file, and give its name. {self._where}")
        # Windows' rules are the wider ones: they know both slashes, drives and network shares.
        relative = PureWindowsPath(name)
        folders = self._folders
        if relative.anchor:
            # The text alone decides, as merely looking at a network share logs in to it.
            full = Path(os.path.normpath(name))
            folders = [folder for folder in folders if full.is_relative_to(folder)][:1]
            relative = PureWindowsPath(full.relative_to(folders[0])) if folders else relative
        if relative.anchor or any(":" in part or not part.strip(". ") for part in relative.parts):
            raise outside
        try:
            for folder in folders:
                if (path := _below(folder, relative.parts)).is_file():
                    if not path.resolve().is_relative_to(folder):
                        raise outside
                    return folder, path.resolve()
            beside = [_below(folder, relative.parts).parent for folder in folders]
            inner = [p for p in beside if any(map(p.resolve().is_relative_to, folders))]
            match = nearest(relative.name, (p.name for f in inner for p in f.glob("*.*")), 0.7)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            message = f"The series {quoted(name)} cannot be read: {reason}."
            raise Unreadable(message, "Check its name and its folder.") from None
        raise Unreadable(
            f"The series file {quoted(name)} was not found.",
            (f"Did you mean {quoted(match)}? " if match else "") + self._where,
        )


def _below(path: Path, parts: Iterable[str]) -> Path:
    for part in parts:
        is_other_case = path.is_dir() and not (path / part).exists()
        twins = [p for p in path.iterdir() if key(p.name) == key(part)] if is_other_case else []
        path = twins[0] if len(twins) == 1 else path / part
    return path
