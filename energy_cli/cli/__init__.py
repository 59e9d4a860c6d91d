"""The `energy` command. It holds no logic: each command is a few calls of the Python API.

Commands import what they need when they run, so that `--help` answers at once.
"""

from energy_cli.cli.process import main

__all__ = ["main"]
