"""A run as the Snakefile sees it, on its own or as a module of another workflow.

On its own the workflow moves into the output folder. A module may not, so there the wildcard
`study` holds the way to that folder too, and the rules are the same in both.
"""

import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from forebear.errors import EXIT_STATUS, PREFIX, ForebearError, describe_fault
from forebear.files.atomic import prepare_folder
from forebear.jobs.steps import Step, Steps
from forebear.workflow.forks import start_fork_server
from forebear.workflow.home import START
from forebear.workflow.plan import Plan
from forebear.workflow.run import Run

Wildcards = Any


@contextmanager
def _without_traceback() -> Iterator[None]:
    try:
        yield
    except (ForebearError, OSError) as fault:
        print(f"{PREFIX}{describe_fault(fault)}", file=sys.stderr)
        sys.exit(EXIT_STATUS)


class Dag:
    def __init__(self, config: Mapping[str, Any], workflow: Any) -> None:
        self._workflow, self._recovered, self._prefix = workflow, False, Path()
        self._began = time.time()
        with _without_traceback():
            self._run = Run(config)

    def prepared_out(self) -> Path:
        with _without_traceback():
            prepare_folder(self._run.out)
        return self._run.out

    def find_out(self) -> None:
        """Call once the working folder is final."""
        out, here = self._run.out, Path.cwd()
        if not (out.exists() and out.samefile(here)):
            self._prefix = out.relative_to(here) if out.is_relative_to(here) else out
        with _without_traceback():
            if re.search("[{}<>]", str(self._prefix)):
                raise ForebearError(
                    f"{out}: Snakemake would expand its {{}} or <>; set another out"
                )

    def claim(self, index: str) -> None:
        """`index` is where index.html will be, after any `prefix:` of a module."""
        self._run.out = Path(index).absolute().parent
        if self._workflow.is_main_process:
            with _without_traceback():
                self._run.claim()

    def _recover(self) -> None:
        """While the DAG is built, and no sooner: only then is it known whether jobs will run."""
        workflow = self._workflow
        if workflow.is_main_process and not self._recovered:
            self._recovered = True
            runs_jobs = workflow.executor_plugin and not (workflow.dryrun or workflow.touch)
            with _without_traceback():
                self._run.recover(only_looking=not runs_jobs)

    def path(self, path: str | Path) -> str:
        """As Snakemake knows a path from the output folder."""
        return (self._prefix / path).as_posix()

    def paths(self, paths: Iterable[Path]) -> list[str]:
        self._recover()
        return list(map(self.path, paths))

    @property
    def studies(self) -> str:
        """A pattern for the wildcard, which leaves other workflows' files to their own rules."""
        return "|".join(re.escape(self.path(name)) for name in self._run.plans)

    def targets(self, _: Wildcards) -> list[str]:
        planned = (target for plan in self._run.plans.values() for target in plan.targets)
        return self.paths([Path("index.html"), *planned])

    def plan(self, found: Wildcards) -> Plan:
        return self._run.plans[found.study.rpartition("/")[2]]

    def steps(self, found: Wildcards) -> Steps:
        return self.plan(found).steps if "study" in dict(found) else self._run.steps

    def step(self, found: Wildcards, key: str) -> Step:
        """`key` may hold wildcards."""
        return self.steps(found)[key.format(**found)]

    def inputs(self, key: str) -> Callable[[Wildcards], dict[str, str | list[str]]]:
        """An input function for a step's spec, and the files that the spec names."""

        def named(found: Wildcards) -> dict[str, str | list[str]]:
            step = self.step(found, key)
            return {"spec": self.path(step.file), "needs": self.paths(step.inputs)}

        return named

    def job(self, spec: str) -> list[str]:
        """The start of a job's command."""
        return ["python" if self._in_conda else sys.executable, "-P", str(START), str(spec)]

    @property
    def _in_conda(self) -> bool:
        methods = self._workflow.deployment_settings.deployment_method
        return any(method.name == "CONDA" for method in methods)

    def started(self) -> None:
        self._run.started()
        _calm_scheduler(self._workflow)
        if self._workflow.local_exec and not self._workflow.deployment_settings.deployment_method:
            start_fork_server()

    def succeeded(self) -> None:
        self._run.succeeded()
        print(f"The report is {self._run.out / 'index.html'}", file=sys.stderr)

    def failed(self) -> None:
        self._run.failed(self._began)
        print(f"{PREFIX}{self._run.failure(self._began) or 'see above'}", file=sys.stderr)


def _calm_scheduler(workflow: Any) -> None:
    """Drop Snakemake's default limit of 100 jobs a second, which ours never reach.

    To enforce it, each finished job starts a timer that wakes the scheduler every second for the
    rest of the run. After some hundreds of jobs they take up much of a core.
    """
    limiter = getattr(workflow.scheduler, "job_rate_limiter", None)
    if limiter and limiter.max_jobs >= 100 * limiter.timespan:
        workflow.scheduler.job_rate_limiter = None
