"""A run as the Snakefile sees it, on its own or as a module of another workflow.

On its own the workflow moves into the output folder. A module may not, so there the wildcard
`study` holds the way to that folder too, and the rules are the same in both.
"""

import os
import re
import shlex
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from forebear.errors import PREFIX, ForebearError, without_traceback
from forebear.files.atomic import prepare_folder
from forebear.home import HOME, START
from forebear.jobs.planned import Jobs, PlannedJob
from forebear.workflow.caches import cache_environment
from forebear.workflow.decks import SCOREBOARD, page_of
from forebear.workflow.forks import start_fork_server
from forebear.workflow.plan import Plan
from forebear.workflow.run import Run, kernel_notes
from forebear.workflow.typed_paths import TYPED_IN, scale_of_paths, understand_typed_paths

Wildcards = Any
_NOTHING = "(?!)"  # a pattern that matches no text


class Dag:
    """What the rules ask of a run: their inputs, commands and patterns of wildcards."""

    def __init__(self, config: Mapping[str, Any], workflow: Any, stands_alone: bool) -> None:
        self._workflow, self._recovered, self._prefix = workflow, False, Path()
        self._began = time.time()
        self._typed_in = Path(os.environ.get(TYPED_IN) or Path.cwd())
        self.stands_alone = stands_alone  # and is no module of another workflow
        with without_traceback():
            self._run = Run({**config, **self._scale_asked_for(config)})

    def _scale_asked_for(self, config: Mapping[str, Any]) -> dict[str, str]:
        """Returns the scale that a target such as results/full/... implies, unless one is given."""
        settings = self._workflow.config_settings
        if not self.stands_alone or config.get("out") or "scale" in settings.overwrite_config:
            return {}
        if not (scale := scale_of_paths(sys.argv[1:], self._typed_in)):
            return {}
        settings.config_args = [*(settings.config_args or ()), f"scale={scale}"]  # for a cluster
        return {"scale": scale}

    def prepared_out(self) -> Path:
        """Makes the output folder, and returns its path."""
        with without_traceback():
            prepare_folder(self._run.out)
        return self._run.out

    def find_out(self) -> None:
        """Works out the way to the output folder. Call it once the working folder is final."""
        out, here = self._run.out, Path.cwd()
        if not (out.exists() and out.samefile(here)):
            self._prefix = out.relative_to(here) if out.is_relative_to(here) else out
        elif self.stands_alone:
            understand_typed_paths(self._workflow, self._typed_in, out)
        with without_traceback():
            if re.search("[{}<>]", str(self._prefix)):
                raise ForebearError(
                    f"{out}: Snakemake would expand its {{}} or <>; set another out"
                )

    def save_specs(self, index: str) -> None:
        """Writes the specs beside `index`, the path of index.html after a module's `prefix:`."""
        self._run.out = Path(index).absolute().parent
        if self._workflow.is_main_process:
            with without_traceback():
                self._run.save_specs()

    def _recover(self) -> None:
        """Clears up after a crash, once the DAG is being built and it is known if jobs will run."""
        workflow = self._workflow
        if workflow.is_main_process and not self._recovered:
            self._recovered = True
            runs_jobs = workflow.executor_plugin and not (workflow.dryrun or workflow.touch)
            with without_traceback():
                if workflow.executor_plugin and not workflow.dryrun:
                    self._run.claim()
                self._run.recover(only_looking=not runs_jobs)

    def path(self, path: str | Path) -> str:
        """Turns a path from the output folder into the one by which Snakemake knows it."""
        return (self._prefix / path).as_posix()

    def paths(self, paths: Iterable[Path]) -> list[str]:
        self._recover()
        return list(map(self.path, paths))

    @property
    def studies(self) -> str:
        """A pattern for the wildcard, which leaves other workflows' files to their own rules."""
        return "|".join(re.escape(self.path(name)) for name in self._run.plans)

    def planned_by(self, rule: str, folder: str) -> str:
        """A pattern for the wildcard `study`, for a rule that shares a folder with others.

        It matches a study only where the rest of the path names a file that this rule makes.
        """
        patterns = []
        for name, plan in self._run.plans.items():
            if own := [key.removeprefix(f"{rule}/") for key in plan.jobs.of_rule(rule)]:
                files = "|".join(map(re.escape, own))
                patterns.append(rf"{re.escape(self.path(name))}(?=/{folder}/(?:{files})\.)")
        return "|".join(patterns) or _NOTHING

    @property
    def decks(self) -> str:
        """A pattern for the wildcard `deck`."""
        return "|".join(self._run.decks) or _NOTHING

    @property
    def has_every_case(self) -> bool:
        return self._run.has_every_case

    @property
    def named_targets(self) -> list[str]:
        """Each case and each deck of the run. A user's own study is the target `all`."""
        return [] if self._run.config.study else [*self._run.plans, *self._run.decks]

    def files_of(self, target: str) -> Callable[[Wildcards], list[str]]:
        """An input function for one of the named targets."""
        if plan := self._run.plans.get(target):
            return lambda _: self.paths([*plan.targets, *kernel_notes(plan)])
        return lambda _: self.paths([page_of(target)])

    def targets(self, _: Wildcards) -> list[str]:
        """Returns the inputs of rule `all`."""
        return self.paths(self._run.targets)

    def plan(self, found: Wildcards) -> Plan:
        """Returns the plan of the study that these wildcards name."""
        return self._run.plans[found.study.rpartition("/")[2]]

    def jobs(self, found: Wildcards) -> Jobs:
        """Returns the jobs of the study that these wildcards name, or else those of the run."""
        return self.plan(found).jobs if "study" in dict(found) else self._run.jobs

    def planned(self, found: Wildcards, key: str) -> PlannedJob:
        """Returns the job with this key, in which the wildcards are filled in first."""
        jobs, key = self.jobs(found), key.format(**found)
        with without_traceback():
            if key not in jobs:
                raise ForebearError(
                    f"{found.study} has no job {key} at {self._run.config.scale} scale; "
                    "`snakemake --summary` lists the files that can be asked for"
                )
        return jobs[key]

    def inputs(self, key: str) -> Callable[[Wildcards], dict[str, str | list[str]]]:
        """Returns an input function for a job's spec, and the files that the spec names."""

        def named(found: Wildcards) -> dict[str, str | list[str]]:
            planned = self.planned(found, key)
            return {"spec": self.path(planned.file), "needs": self.paths(planned.inputs)}

        return named

    def job(self, script: str, spec: str) -> str:
        """The start of a job's command, which can be pasted into a shell in any folder."""
        python = "python" if self._in_conda else sys.executable
        words = [python, "-P", str(START), str(HOME / script), str(spec)]
        return f"cd {shlex.quote(str(Path.cwd()))} && {shlex.join(words)}"

    @property
    def _in_conda(self) -> bool:
        methods = self._workflow.deployment_settings.deployment_method
        return any(method.name == "CONDA" for method in methods)

    def started(self) -> None:
        """Readies the caches and the fork server, just before the first job."""
        self._run.started()
        os.environ.update(cache_environment(self._run.out))
        _calm_scheduler(self._workflow)
        if self._workflow.local_exec and not self._workflow.deployment_settings.deployment_method:
            start_fork_server()

    def _up_to_date(self) -> set[Path]:
        """The outputs that this run asked for, and made or found in order."""
        dag = self._workflow.dag
        jobs = (job for job in dag.jobs if dag.finished(job) or not dag.needrun(job))
        return {Path(str(file)).absolute() for job in jobs for file in job.output}

    def succeeded(self) -> None:
        """Sets aside outdated results, and says where the report is."""
        self._run.succeeded()
        out, made = self._run.out, self._up_to_date()
        pages = [out / page_of(deck) for deck in self._run.decks]
        reports = [out / plan.report for plan in self._run.plans.values()]
        # The widest page that this run made, since each leads to the narrower ones.
        for kind in ([out / SCOREBOARD], [out / "index.html"], pages, reports):
            if found := [path for path in kind if path in made]:
                print(*(f"The report is {path}" for path in found), sep="\n", file=sys.stderr)
                return
        print(f"The results are in {out}", file=sys.stderr)

    def failed(self) -> None:
        """Sets aside answers that are no longer current, and says what went wrong."""
        self._run.failed(self._began, self._up_to_date())
        print(f"{PREFIX}{self._run.failure(self._began) or 'see above'}", file=sys.stderr)


def _calm_scheduler(workflow: Any) -> None:
    """Drop Snakemake's default limit of 100 jobs a second, which ours never reach.

    To enforce it, each finished job starts a timer that wakes the scheduler every second for the
    rest of the run. After some hundreds of jobs they take up much of a core.
    """
    limiter = getattr(workflow.scheduler, "job_rate_limiter", None)
    if limiter and limiter.max_jobs >= 100 * limiter.timespan:
        workflow.scheduler.job_rate_limiter = None
