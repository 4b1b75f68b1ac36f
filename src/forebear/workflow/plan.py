"""The steps of one study: what each reads, and the slice of the study that it may see.

A step's slice, with a fingerprint of its code, is saved as a spec file named by its own hash,
and that file is an input of the job. So a job runs again exactly when its settings, its code or
its inputs change, and nothing a user typed reaches a shell. Paths are relative to the output
folder.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from forebear.files.atomic import write_text
from forebear.fingerprint import fingerprint, module_path
from forebear.study.analyses import Abc, Analysis, Exact, Metropolis
from forebear.study.base import MAIN
from forebear.study.data import StandIn
from forebear.study.experiments import Experiment, Trees
from forebear.study.study import Study
from forebear.workflow.home import SCRIPTS


@dataclass(frozen=True)
class Step:
    spec: str
    inputs: list[str]
    text: str


@dataclass(frozen=True)
class _Computed:
    """A setting that an earlier job writes to a JSON file."""

    path: str


def _plain(value: BaseModel) -> Any:
    return value.model_dump(mode="json", exclude_none=True)


class Plan:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.steps: dict[str, Step] = {}
        self.targets: list[str] = []
        # The scenarios that simulate in rounds, each with its shards up to the cap.
        self.rounds: dict[str, list[str]] = {}
        if study.stand_in:
            self._add_stand_in(study.stand_in)
        for scenario in dict.fromkeys(each.scenario for each in study.analyses(Abc).values()):
            self._add_pool(scenario)
        results = [self._add_analysis(*item) for item in study.analyses(Analysis).items()]
        if results:
            self._add_tables(results)
            self._add_posterior_figures(results)
        for name, experiment in study.analyses(Experiment).items():
            self._add_experiment(name, experiment)

    def path(self, *parts: str) -> str:
        return "/".join([self.study.name, *parts])

    def save(self, out: Path) -> None:
        for step in self.steps.values():
            if not (out / step.spec).exists():
                write_text(out / step.spec, step.text)

    def _add(
        self, key: str, inputs: Sequence[str] = (), modules: Sequence[str] = (), **spec: Any
    ) -> None:
        """`key` starts with the script's name. `modules` are those it imports by name."""
        script = key.partition("/")[0]
        if self.study.stand_in and script not in ("pilot", "sample_prior", "stand_in"):
            spec["stand_in"] = True
        read = {name: each.path for name, each in spec.items() if isinstance(each, _Computed)}
        if read:
            spec = {name: each for name, each in spec.items() if name not in read} | {"read": read}
        code = fingerprint(SCRIPTS / f"{script}.py", *map(module_path, modules))
        text = json.dumps({"code": code, **spec}, indent=1, default=_plain)
        digest = hashlib.sha256(text.encode()).hexdigest()[:16]
        self.steps[key] = Step(
            self.path(".specs", f"{script}-{digest}.json"), [*inputs, *read.values()], text
        )

    @property
    def _observed(self) -> dict[str, float] | _Computed:
        return _Computed(self.path("stand-in.json")) if self.study.stand_in else self.study.observed

    def _pilot(self, scenario: str) -> _Computed:
        return _Computed(self.path("simulations", scenario, "pilot.json"))

    def _add_stand_in(self, stand_in: StandIn) -> None:
        setup = self.study.setups[MAIN]
        values = {
            name: prior.bounds[0] for name, prior in setup.priors.items()
        } | stand_in.parameters
        self._add(
            "stand_in",
            [],
            [setup.model.module],
            place="data.stand_in",
            model=setup.model,
            values=values,
            seed=stand_in.seed,
        )

    def _add_pool(self, scenario: str) -> None:
        study, setup = self.study, self.study.setups[scenario]
        modules, settings = [setup.model.module], study.file.simulations
        pool: dict[str, Any] = {"setup": setup, "seed": study.file.seed}
        self._add(f"pilot/{scenario}", modules=modules, **pool)
        self._add(f"sample_prior/{scenario}", **pool)
        analyses = {k: each for k, each in study.analyses(Abc).items() if each.scenario == scenario}
        pool["pilot"] = self._pilot(scenario)
        if settings.keep != "all":
            metrics = {each.key: each.metric for each in analyses.values()}
            distances = [metrics[key] for key in sorted(metrics)]
            pool |= {"keep": settings.keep, "distances": distances, "observed": self._observed}
        self._add(f"simulate/{scenario}", modules=modules, **pool)
        # A shard is named by its draws, so a longer run finds the earlier ones already made.
        shards = [
            self.path("simulations", scenario, "shards", f"{start}-{stop}.parquet")
            for start in range(0, settings.count, study.shard_size(scenario))
            for stop in [min(start + study.shard_size(scenario), settings.count)]
        ]
        self._add(f"merge/{scenario}", shards, shards=shards)
        if all(each.accept for each in analyses.values()):
            self.rounds[scenario] = shards
            pool |= {"observed": self._observed, "analyses": analyses, "shards": shards}
            size = study.shard_size(scenario)
            self._add(
                f"count_accepted/{scenario}",
                [],
                modules,
                **pool,
                cap=settings.count,
                shard_size=size,
            )

    def _add_analysis(self, name: str, analysis: Analysis) -> dict[str, Any]:
        study, setup = self.study, self.study.setups[analysis.scenario]
        spec: dict[str, Any] = {
            "place": f"analyses.{name}",
            "setup": setup,
            "seed": study.file.seed,
            "observed": self._observed,
            "analysis": analysis,
        }
        if isinstance(analysis, Abc):
            table = self.path("simulations", analysis.scenario, "statistics.parquet")
            self._add(
                f"reject/{name}",
                [table],
                [setup.model.module],
                **spec,
                table=table,
                pilot=self._pilot(analysis.scenario),
            )
        elif isinstance(analysis, Exact):
            self._add(f"exact/{name}", [], [setup.model.module], **spec, truth=study.file.truth)
        elif isinstance(analysis, Metropolis):
            self._add(f"metropolis/{name}", [], [setup.model.module], **spec)
        else:
            self._add(f"prior/{name}", **spec)
        return {
            "name": name,
            "method": analysis.method,
            "scenario": analysis.scenario,
            "setup": setup,
            "sample": self.path("posteriors", f"{name}.{analysis.method}.parquet"),
        }

    def _add_tables(self, results: list[dict[str, Any]]) -> None:
        file, samples = self.study.file, [result["sample"] for result in results]
        self._add("posterior", samples, results=results, truth=file.truth)
        self.targets += [self.path("estimates.tsv"), self.path("diagnostics.tsv")]
        if file.truth:
            self._add("mse", samples, results=results, truth=file.truth)
            self.targets.append(self.path("mse.tsv"))
        if file.published:
            self._add(
                "compare", samples, results=results, truth=file.truth, published=file.published
            )
            self.targets.append(self.path("comparison.tsv"))

    def _add_figure(self, name: str, kind: str, inputs: Sequence[str], **spec: Any) -> None:
        module, figures = f"forebear.report.{kind}", self.study.file.figures
        self._add(f"plot/{name}", inputs, [module], module=module, figures=figures, **spec)
        self.targets += [self.path("figures", f"{name}.{suffix}") for suffix in ("png", "pdf")]

    def _add_posterior_figures(self, results: list[dict[str, Any]]) -> None:
        study = self.study

        def add(name: str, kind: str, shown: list[dict[str, Any]], **spec: Any) -> None:
            self._add_figure(name, kind, [each["sample"] for each in shown], results=shown, **spec)

        exact = [result for result in results if result["method"] == "exact"]
        results = [result for result in results if result["method"] != "prior"]
        for result in results:
            name = result["name"]
            beside = [each for each in exact if each["scenario"] == result["scenario"]]
            shown = [result, *(each for each in beside if each is not result)]
            add(f"posterior-{name}", "posterior", shown, truth=study.file.truth)
            if result["method"] == "abc" and result["setup"].model.kind == "ylinked":
                add(f"accepted-{name}", "accepted_paths", [result], observed=self._observed)
        if len(results) - len(exact) > 1:
            add("side-by-side", "side_by_side", results, truth=study.file.truth)

    def _add_experiment(self, name: str, experiment: Experiment) -> None:
        study, kind = self.study, experiment.method.replace("-", "_")
        setups = {scenario: study.setups[scenario] for scenario in experiment.scenarios}
        module, table = f"forebear.experiments.{kind}", self.path("tables", f"{name}.tsv")
        self._add(
            f"experiment/{name}",
            modules=[module],
            module=module,
            place=f"analyses.{name}",
            analysis=experiment,
            setups=setups,
            seed=study.file.seed,
        )
        self.targets.append(table)
        if isinstance(experiment, Trees):
            self._add(f"newick/{name}", [table], table=table)
            self.targets.append(self.path("trees", f"{name}.nwk"))
        titles = {key: each.title or key for key, each in study.file.scenarios.items()}
        self._add_figure(name, kind, [table], table=table, titles=titles)
