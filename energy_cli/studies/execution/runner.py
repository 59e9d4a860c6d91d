"""The one runner of many solves. It skips what is done, and keeps each run as soon as it ends."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from energy_cli.basics.problems import Problem, Stopped, UsageError
from energy_cli.lp.options import Listener, Progress, SolveOptions
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies.execution.backend import Backend
from energy_cli.studies.execution.cluster import on_cluster
from energy_cli.studies.execution.folder import Folder, claimed
from energy_cli.studies.execution.jobs import Job, Run
from energy_cli.studies.execution.local import on_this_computer
from energy_cli.studies.execution.orders import Answer, Order, failed

MOST_RUNS = 5000
MOST_ATTEMPTS = 3
_POLL_SECONDS = 0.2
"""Short waits, because on Windows a long one does not hear Ctrl-C."""


@dataclass(frozen=True)
class News(Progress):
    """Progress that is worth keeping on the screen: a remark, warnings, or a run that has ended."""

    problems: Sequence[Problem] = ()
    run: Run | None = None


@dataclass(frozen=True)
class Setup:
    """What all studies are told. The time limit in `options` is for each run."""

    output: Path
    options: SolveOptions = field(default_factory=SolveOptions)
    jobs: int | None = None
    scheduler: str | None = None
    listener: Listener = lambda _: None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.scheduler is not None:
            raise UsageError("Give --jobs or --scheduler, not both.")
        if self.jobs is not None and self.jobs < 1:
            raise UsageError(f"--jobs must be 1 or more, not {self.jobs}.")

    def warn(self, problems: Sequence[Problem]) -> None:
        if problems:
            self.listener(News("Checking", problems=problems))


@contextmanager
def running(setup: Setup, scenarios: Sequence[Scenario], total: int) -> Iterator["Runner"]:
    """For `total` runs, none of them larger than the largest of `scenarios`."""
    if total > MOST_RUNS:
        raise UsageError(f"That makes {total:,} runs. A study may have {MOST_RUNS:,}.")
    setup.warn([problem for scenario in scenarios for problem in scenario.problems])

    def relay(progress: Progress) -> None:
        setup.listener(replace(progress, stage=f"{runner.stage}: {progress.stage.lower()}"))

    if setup.scheduler is None:
        place = on_this_computer(min(setup.jobs or 1, total), scenarios, relay)
    else:
        place = on_cluster(setup.scheduler)
    with place as backend, claimed(setup.output) as folder:
        runner = Runner(folder, backend, setup, total)
        if backend.description:
            setup.listener(News(f"{backend.description}."))
        yield runner


class Runner:
    def __init__(self, folder: Folder, backend: Backend, setup: Setup, total: int) -> None:
        self.folder, self.total = folder, total
        self._backend, self._options, self._tell = backend, setup.options, setup.listener
        self._count = 0

    @property
    def stage(self) -> str:
        return f"{self._count} of {self.total} runs done"

    def run(self, jobs: Iterable[Job | Run]) -> list[Run]:
        """In the order given. Jobs are drawn only as workers get free, so few are in memory.

        A `Run` in place of a job has failed already, and is only listed.
        """
        runs: dict[int, Run] = {}
        under_way: dict[Future[Answer], tuple[int, Order, int]] = {}

        def record(position: int, run: Run) -> None:
            runs[position] = run
            self._count += 1
            status = f"{run.status} (kept from before)" if run.reused else run.status
            self._tell(News(f"[{self._count}/{self.total}] {run.label}", status, run=run))

        def collect_while(busy: Callable[[], bool]) -> None:
            while busy():
                waiting = "" if self._slots() else "waiting for a worker to join the cluster"
                self._tell(Progress(self.stage, waiting))
                for future in wait(under_way, _POLL_SECONDS, FIRST_COMPLETED).done:
                    position, order, attempt = under_way.pop(future)
                    if answer := self._answer(future, order.job, attempt):
                        record(position, self.folder.keep(order, answer))
                    else:
                        under_way[self._backend.submit(order)] = position, order, attempt + 1

        for position, job in enumerate(jobs):
            if isinstance(job, Run):
                record(position, self.folder.keep_failure(job))
            elif earlier := self.folder.earlier(order := self._order(job)):
                record(position, earlier)
            else:
                under_way[self._backend.submit(order)] = position, order, 1
                collect_while(lambda: len(under_way) >= max(self._slots(), 1))
        collect_while(lambda: bool(under_way))
        return [runs[position] for position in sorted(runs)]

    def _order(self, job: Job) -> Order:
        if path := job.scenario.path:  # a worker needs its name only, and may run another system
            job = replace(job, scenario=replace(job.scenario, path=PurePosixPath(path.name)))  # type: ignore[arg-type]
        return Order(job, self._options, job.key(self._options), self.folder.file_name(job.label))

    def _slots(self) -> int:
        try:
            return self._backend.slots()
        except (OSError, RuntimeError):
            raise _cluster_lost() from None

    def _answer(self, future: Future[Answer], job: Job, attempt: int) -> Answer | None:
        """None if the job is to be tried again."""
        try:
            return future.result()
        except self._backend.lost:
            if attempt < MOST_ATTEMPTS:
                self._tell(News(f"A worker died while solving {job.label}. Trying again."))
                return None
            message = f"Its worker died {attempt} times, perhaps for lack of memory."
            problem = Problem("error", message, remedy="Solve fewer runs at a time.")
            return Answer(failed(job, Stopped([problem])))
        except CancelledError:
            raise _cluster_lost() from None
        except UsageError:
            raise
        except Exception as failure:
            self._slots()  # a worker that has only just joined may be of another version
            return Answer(failed(job, failure))


def _cluster_lost() -> Stopped:
    remedy = "Finished runs are kept: the same command goes on from there."
    return Stopped([Problem("error", "The cluster no longer answers.", remedy=remedy)])
