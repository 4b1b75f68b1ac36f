"""A run: the workflow's config, checked, with a plan for each study."""

import sys
from collections.abc import Container, Mapping
from pathlib import Path
from typing import IO, Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from forebear.errors import PREFIX, ForebearError, suggest
from forebear.files.atomic import prepare_folder, write_text
from forebear.home import cases
from forebear.jobs.job import NOTE
from forebear.jobs.kernels import CompileSpec
from forebear.jobs.planned import SPECS, Jobs
from forebear.jobs.spec import File
from forebear.report.jobs import IndexSpec
from forebear.settings.base import Count, Section, Seed
from forebear.settings.faults import from_options
from forebear.study.load import Overrides, load_study
from forebear.workflow.decks import SCOREBOARD, add_deck_pages, add_scoreboard, page_of
from forebear.workflow.leftovers import OUTDATED, set_aside_answers, set_aside_unplanned
from forebear.workflow.locks import WORKFLOW, hold, require_locks
from forebear.workflow.plan import Plan
from forebear.workflow.recovery import clear_away, find_damaged, stop_with_launcher

_SOURCE = f"{SPECS}/source.txt"
_CRASHED = (
    "a job crashed, which is a bug; please report {log}. Snakemake's log has the job's command, "
    "which can be run again by hand"
)
OF_THE_RUN = ".run"  # holds the specs and logs of jobs that belong to no one study
# By output folder. A workflow that uses ours as a module may read the Snakefile more than once.
_LOCKS: dict[Path, IO[str] | None] = {}


def _listed(given: Any) -> Any:
    return [part.strip() for part in given.split(",")] if isinstance(given, str) else given


class Config(Section):
    """The workflow's settings, which config/config.yaml explains."""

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


def kernel_notes(plan: Plan) -> list[Path]:
    """Returns the files that stand in the DAG for the kernels which a study needs.

    No job has one as an input, since compiling is no reason to run a job again. Their rule only
    has a high priority, and a job that starts too soon waits for the kernel's lock.
    """
    return [Path(OF_THE_RUN, "kernels", f"{kernel}.done") for kernel in sorted(plan.jobs.kernels)]


class Run:
    """The studies of one run, loaded and planned, and the care of their output folder."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        require_locks()
        config = self.config = from_options(Config, settings)
        self.out = (config.out or Path("results", config.scale)).absolute()
        overrides = Overrides(config.scale, config.seed, config.simulations, config.data)
        studies = [load_study(path, overrides) for path in _study_files(config)]
        simulating = any(each.uses_simulations for each in studies[0].file.analyses.values())
        if config.study and config.simulations and not simulating:
            raise ForebearError(
                f"option --simulations: {config.study} has no ABC analysis to use them; drop the "
                "option, and set iterations, histories or replicates in the study"
            )
        self.plans = {study.name: Plan(study) for study in studies}
        # Now, because Snakemake moves to the output folder.
        self._sources = {study.name: str(study.path.resolve()) for study in studies}
        self.jobs = Jobs(OF_THE_RUN)  # those that belong to no one study
        self.jobs.add(IndexSpec(reports=[File(plan.report) for plan in self.plans.values()]))
        for kernel in {name for plan in self.plans.values() for name in plan.jobs.kernels}:
            self.jobs.add(CompileSpec(kernel=kernel), kernel)
        as_published = not (config.study or config.data)
        self.decks = add_deck_pages(self.jobs, self.plans, config.scale) if as_published else []
        self.has_every_case = as_published and self.plans.keys() == cases().keys()
        if self.has_every_case:
            add_scoreboard(self.jobs, self.plans, config.scale)

    @property
    def targets(self) -> list[Path]:
        """Every file that the run makes when it is asked for none in particular."""
        pages = [Path("index.html"), *map(page_of, self.decks)]
        if self.has_every_case:
            pages.append(SCOREBOARD)
        plans = self.plans.values()
        return [*pages, *(path for plan in plans for path in (*plan.targets, *kernel_notes(plan)))]

    def save_specs(self) -> None:
        """Writes the specs, from Snakemake's main process. Each is named by its hash.

        A cluster's jobs plan the run again but save no spec, so a study that is edited meanwhile
        makes them fail, and is never mixed into the results.
        """
        prepare_folder(self.out)
        stop_with_launcher()
        for jobs in (self.jobs, *(plan.jobs for plan in self.plans.values())):
            jobs.save(self.out)

    def claim(self) -> None:
        """Lock the folder until this process ends. A run that only looks need not."""
        if self.out not in _LOCKS:
            _LOCKS[self.out] = hold(self.out, WORKFLOW)
        if _LOCKS[self.out] and self.out.samefile("."):  # otherwise they are another workflow's
            for left_by_a_killed_run in self.out.glob(".snakemake/locks/*"):
                left_by_a_killed_run.unlink()

    def recover(self, *, only_looking: bool) -> None:
        """Clear away what a crash left half written, so that it is made again."""
        outcome = "a real run will make it again" if only_looking else "it will be made again"
        for name, plan in self.plans.items():
            damaged = find_damaged(self.out / name, self._planned(plan))
            for path in damaged:
                print(f"{NOTE}{path} was cut short; {outcome} if needed", file=sys.stderr)
            if not only_looking:
                clear_away(self.out / name, damaged)

    def _planned(self, plan: Plan) -> set[Path]:
        paths = {*plan.targets, *plan.jobs.needed}
        return {self.out / path for path in paths if SPECS not in path.parts}

    def failures(self, since: float) -> dict[str, str]:
        """Returns, by study, the message of a job that failed after the given time."""
        found: dict[str, str] = {}
        for name, plan in self.plans.items():
            for log in sorted((self.out / name / "logs").rglob("*.log")):
                if log.stat().st_mtime < since:
                    continue
                for line in log.read_text(encoding="utf-8", errors="replace").splitlines():
                    if line.startswith(PREFIX):
                        found.setdefault(name, f"{plan.study.path}, {line.removeprefix(PREFIX)}")
                    elif line.startswith("Traceback"):
                        found.setdefault(name, _CRASHED.format(log=log))
        return found

    def failure(self, since: float) -> str | None:
        """Returns the first of those messages, if there is any."""
        return next(iter(self.failures(since).values()), None)

    def started(self) -> None:
        """Notes which study file each folder belongs to, and says if it held another's results."""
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
        """Sets aside the results that the studies no longer make."""
        for name, plan in self.plans.items():
            if moved := set_aside_unplanned(self.out / name, self._planned(plan)):
                place = self.out / name / OUTDATED
                print(f"{NOTE}{moved} file(s) no longer in the study moved to {place}", flush=True)

    def _has_an_old_report(self, plan: Plan, since: float) -> bool:
        """True if the report is older than its spec, or than a job that this run began.

        A job that is killed leaves no message, but its log shows that it began.
        """
        report = self.out / plan.report
        if not report.exists() or (made := report.stat().st_mtime) >= since:
            return False
        logs = (self.out / plan.study.name / "logs").rglob("*.log")
        spec = self.out / plan.report_spec
        return spec.stat().st_mtime > made or any(log.stat().st_mtime >= since for log in logs)

    def failed(self, since: float, up_to_date: Container[Path] = ()) -> None:
        """Sets aside stale answers. Current files stay, since the failed job may be run by hand."""
        old = {name for name, plan in self.plans.items() if self._has_an_old_report(plan, since)}
        for name in old.union(self.failures(since)):
            set_aside_answers(self.out / name, up_to_date)
            (self.out / "index.html").unlink(missing_ok=True)
