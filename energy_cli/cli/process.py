"""The life of the process: its streams, Ctrl-C from first to last, and leaving."""

import gc
import io
import os
import signal
import sys
from typing import NoReturn

from energy_cli.cli import interrupts
from energy_cli.cli.outcome import report_failure, reserve_standard_output, wants_json
from energy_cli.lp.watch import solver_lingers


def main() -> NoReturn:
    interrupts.listen()
    gc.set_threshold(20_000)  # At the usual 700, collecting adds a quarter second to imports.
    as_json = wants_json(sys.argv[1:])
    try:
        _prepare_streams(as_json)
        from energy_cli.cli.app import execute

        status = execute()
    except (Exception, KeyboardInterrupt) as failure:
        status = report_failure(failure, as_json)
    _leave(status)


def _prepare_streams(as_json: bool) -> None:
    if as_json:
        reserve_standard_output()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks most letters


def _leave(status: int) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        sys.stdout.flush()
        sys.stderr.flush()
    except OSError:  # the reader has gone, and Python would complain of it on the way out
        os._exit(status)
    if solver_lingers():
        os._exit(status)
    gc.freeze()  # or Python spends a while collecting all that the libraries have loaded
    sys.exit(status)
