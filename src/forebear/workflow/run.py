"""A run: the workflow's config, checked, with a plan for each study."""

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from forebear.errors import EXIT_STATUS, PREFIX, ForebearError, suggest
from forebear.study.base import Count, Section, Seed
from forebear.study.document import from_options
from forebear.study.load import Overrides, load_study
from forebear.workflow.home import cases
from forebear.workflow.plan import Plan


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
        self.plans = {study.name: Plan(study) for study in studies}
        try:
            for plan in self.plans.values():
                plan.steps.save(self.out)
        except OSError as fault:
            raise ForebearError(
                f"{self.out}: cannot write there ({fault.strerror}); choose another with --out"
            ) from None

    @property
    def targets(self) -> list[str]:
        return ["index.html", *(target for plan in self.plans.values() for target in plan.targets)]

    def spec(self, key: str) -> Callable[[Any], str]:
        """An input function for the spec of a step. `key` may hold wildcards."""
        return lambda found: self.plans[found.study].steps[key.format(**found)].spec

    def inputs(self, key: str) -> Callable[[Any], list[str]]:
        return lambda found: self.plans[found.study].steps[key.format(**found)].inputs

    def failure(self, since: float) -> str | None:
        """The message of a job that failed after the given time."""
        for name, plan in self.plans.items():
            for log in sorted((self.out / name / "logs").rglob("*.log")):
                if log.stat().st_mtime < since:
                    continue
                for line in log.read_text(encoding="utf-8", errors="replace").splitlines():
                    if line.startswith(PREFIX):
                        return f"{plan.study.path}, {line.removeprefix(PREFIX)}"
                    if line.startswith("Traceback"):
                        return f"a job crashed, which is a bug in forebear; please report {log}"
        return None


def run_or_exit(settings: Mapping[str, Any]) -> Run:
    """For the Snakefile, where an exception would be shown with a traceback."""
    try:
        return Run(settings)
    except ForebearError as fault:
        print(f"{PREFIX}{fault}", file=sys.stderr)
        sys.exit(EXIT_STATUS)
