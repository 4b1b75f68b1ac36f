"""A run: the workflow's config, checked, with a plan for each study."""

import shutil
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from forebear.errors import EXIT_STATUS, PREFIX, ForebearError, describe_fault, suggest
from forebear.files.atomic import prepare_folder, write_text
from forebear.study.analyses import Rejection
from forebear.study.base import Count, Section, Seed
from forebear.study.document import from_options
from forebear.study.load import Overrides, load_study
from forebear.workflow.home import cases
from forebear.workflow.job import NOTE
from forebear.workflow.leftovers import OUTDATED, set_aside_answers, set_aside_unplanned
from forebear.workflow.locks import WORKFLOW, hold
from forebear.workflow.plan import Plan
from forebear.workflow.recovery import remove_damaged, stop_with_launcher

_SOURCE = ".specs/source.txt"


def _listed(given: Any) -> Any:
    return [part.strip() for part in given.split(",")] if isinstance(given, str) else given


class Config(Section):
    """See config/config.yaml."""

    scale: Literal["quick", "full"] = "quick"
    cases: Annotated[list[str], BeforeValidator(_listed)] = []
    study: Path | None = None
    out: Path | None = None
    seed: Seed | None = None
    simulations: Annotated[Count, Field(le=10**12)] | None = None
    data: Path | None = None


def _study_files(config: Config) -> list[Path]:
    if config.study:
        return [config.study]
    known = cases()
    for name in config.cases:
        if name not in known:
            raise ForebearError(f"there is no case {name!r}; {suggest(name, known)}")
    return [known[name] for name in config.cases or known]


class Run:
    def __init__(self, settings: Mapping[str, Any]) -> None:
        config = self.config = from_options(Config, settings)
        self.out = (config.out or Path("results", config.scale)).absolute()
        overrides = Overrides(config.scale, config.seed, config.simulations, config.data)
        studies = [load_study(path, overrides) for path in _study_files(config)]
        if config.study and config.simulations and not studies[0].analyses(Rejection):
            raise ForebearError(
                f"option --simulations: {config.study} has no ABC analysis to use them; drop the "
                "option, and set iterations, histories or replicates in the study"
            )
        self.plans = {study.name: Plan(study) for study in studies}
        # Now, because Snakemake moves to the output folder.
        self._sources = {study.name: str(study.path.resolve()) for study in studies}

    def claim(self) -> None:
        """Make the folder ready. For Snakemake's main process, which keeps the lock until it ends.

        A cluster's jobs plan the run again but save no spec, so a study that is edited meanwhile
        makes them fail, and is never mixed into the results.
        """
        prepare_folder(self.out)
        stop_with_launcher()
        self._lock = hold(self.out, WORKFLOW)
        if self._lock:
            shutil.rmtree(self.out / ".snakemake" / "locks", ignore_errors=True)
        for name, plan in self.plans.items():
            plan.steps.save(self.out)
            for path in remove_damaged(self.out / name, self._planned(plan)):
                print(
                    f"{NOTE}{path} was cut short; it will be made again if needed", file=sys.stderr
                )

    def _planned(self, plan: Plan) -> set[Path]:
        shards = (path for each in plan.shards.values() for path in each.paths)
        return {self.out / path for path in (*plan.targets, *plan.steps.inputs, *shards)}

    @property
    def targets(self) -> list[str]:
        return ["index.html", *(target for plan in self.plans.values() for target in plan.targets)]

    def spec(self, key: str) -> Callable[[Any], str]:
        """An input function for the spec of a step. `key` may hold wildcards."""
        return lambda found: self.plans[found.study].steps[key.format(**found)].spec

    def inputs(self, key: str) -> Callable[[Any], list[str]]:
        return lambda found: self.plans[found.study].steps[key.format(**found)].inputs

    def failures(self, since: float) -> dict[str, str]:
        """For each study in which a job failed after the given time, that job's message."""
        found: dict[str, str] = {}
        for name, plan in self.plans.items():
            for log in sorted((self.out / name / "logs").rglob("*.log")):
                if log.stat().st_mtime < since:
                    continue
                for line in log.read_text(encoding="utf-8", errors="replace").splitlines():
                    if line.startswith(PREFIX):
                        found.setdefault(name, f"{plan.study.path}, {line.removeprefix(PREFIX)}")
                    elif line.startswith("Traceback"):
                        found.setdefault(
                            name, f"a job crashed, which is a bug; please report {log}"
                        )
        return found

    def failure(self, since: float) -> str | None:
        return next(iter(self.failures(since).values()), None)

    def started(self) -> None:
        for name, source in self._sources.items():
            note = self.out / name / _SOURCE
            if (
                note.exists()
                and (earlier := note.read_text(encoding="utf-8")) != source
                and Path(earlier).exists()
            ):
                print(
                    f"{NOTE}{self.out / name} held the results of {earlier}; replacing them",
                    flush=True,
                )
            write_text(note, source)

    def succeeded(self) -> None:
        for name, plan in self.plans.items():
            if moved := set_aside_unplanned(self.out / name, self._planned(plan)):
                place = self.out / name / OUTDATED
                print(f"{NOTE}{moved} file(s) no longer in the study moved to {place}", flush=True)

    def _has_an_old_report(self, plan: Plan, since: float) -> bool:
        """A job that is killed leaves no message, but its log shows that it began."""
        report = self.out / plan.report
        if not report.exists() or (made := report.stat().st_mtime) >= since:
            return False
        logs = (self.out / plan.study.name / "logs").rglob("*.log")
        spec = self.out / plan.steps["report"].spec
        return spec.stat().st_mtime > made or any(log.stat().st_mtime >= since for log in logs)

    def failed(self, since: float) -> None:
        old = {name for name, plan in self.plans.items() if self._has_an_old_report(plan, since)}
        for name in old.union(self.failures(since)):
            set_aside_answers(self.out / name)
            (self.out / "index.html").unlink(missing_ok=True)


def run_or_exit(settings: Mapping[str, Any], is_main_process: bool) -> Run:
    """For the Snakefile, where an exception would be shown with a traceback."""
    try:
        run = Run(settings)
        if is_main_process:
            run.claim()
        return run
    except (ForebearError, OSError) as fault:
        print(f"{PREFIX}{describe_fault(fault)}", file=sys.stderr)
        sys.exit(EXIT_STATUS)


def calm_scheduler(workflow: Any) -> None:
    """Drop Snakemake's default limit of 100 jobs a second, which ours never reach.

    To enforce it, each finished job starts a timer that wakes the scheduler every second for the
    rest of the run. After some hundreds of jobs they take up much of a core.
    """
    limiter = getattr(workflow.scheduler, "job_rate_limiter", None)
    if limiter and limiter.max_jobs >= 100 * limiter.timespan:
        workflow.scheduler.job_rate_limiter = None
