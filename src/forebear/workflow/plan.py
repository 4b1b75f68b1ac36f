"""Everything that one study's run makes, from posteriors to the report."""

from typing import Any

from forebear.study.analyses import ModelChoice
from forebear.study.base import MAIN, Analysis
from forebear.study.bottleneck import TABLES, Bottleneck
from forebear.study.experiments import Experiment, Trees
from forebear.study.likelihood import MaximumLikelihood, Moments, allele_states
from forebear.study.mcmc import Mcmc
from forebear.study.settings import Published
from forebear.study.study import Study
from forebear.study.sweep import Sweep
from forebear.workflow.captions import CAPTIONS
from forebear.workflow.inference import Entry, Inference
from forebear.workflow.likelihood import add_fit
from forebear.workflow.steps import File, Steps
from forebear.workflow.sweep import plan_point

_MOST_COLUMNS = 3


class Plan:
    def __init__(self, study: Study) -> None:
        self.study, self.steps = study, Steps(study.name)
        self.figures: dict[str, Entry] = {}
        self._tables: dict[str, File] = {}
        self._extras: list[File] = []
        self.findings: list[Entry] = []  # tables that answer the question, besides the estimates
        self._inference = inference = Inference(self.steps)
        results = [
            inference.posterior(study, name, name, f"analyses.{name}")
            for name in study.analyses(Analysis)
        ]
        checks = [
            inference.model_choice(study, *item) for item in study.analyses(ModelChoice).items()
        ]
        checks += [check for result in results for check in inference.checks(study, result)]
        fits = [self._add_fit(*item) for item in study.analyses(MaximumLikelihood).items()]
        if len(fits) > 1:
            self._add_table("ratios", "likelihood-ratios", fits=fits)
        fits += [self._add_moments(name) for name in study.analyses(Moments)]
        if results or checks or fits:
            self._add_tables(results, checks, fits)
        self._add_posterior_figures(results)
        setups = {result["name"]: result["setup"] for result in results}
        for check in checks:
            setup = setups.get(check["analysis"])
            self._add_figure(check["label"], check["kind"], check=check, setup=setup)
        for name, tests in study.analyses(Bottleneck).items():
            self._add_bottleneck(name, tests)
        if study.file.sweep:
            self._add_sweep(study.file.sweep)
        for name, experiment in study.analyses(Experiment).items():
            self._add_experiment(name, experiment)
        if study.file.published:
            self._add_comparison(study.file.published)
        self.shards = inference.pools.add_steps()
        self._add_report(checks)

    @property
    def report(self) -> str:
        return self.steps.path("report.html")

    @property
    def targets(self) -> list[str]:
        drawn = [self.steps.path("figures", f"{name}.pdf") for name in self.figures]
        return [
            self.report,
            *self.steps["report"].inputs,
            *drawn,
            *(each.path for each in self._extras),
        ]

    def _add_table(self, script: str, *names: str, **spec: Any) -> None:
        self.steps.add(script, **spec, stand_in=bool(self.study.stand_in))
        self._tables |= {name: self.steps.file(f"{name}.tsv") for name in names}

    def _add_tables(self, results: list[Entry], checks: list[Entry], fits: list[Entry]) -> None:
        file = self.study.file
        spec: Entry = {"results": results, "truth": file.truth}
        self._add_table("posterior", "estimates", "diagnostics", **spec, checks=checks, fits=fits)
        if file.truth and results:
            self._add_table("mse", "mse", **spec)

    def _add_comparison(self, published: Published) -> None:
        names = [value.found_in for value in published.values]
        tables = {name: self.steps.file(f"{name}.tsv") for name in names}
        self._add_table("compare", "comparison", tables=tables, published=published)

    def _add_fit(self, name: str, analysis: MaximumLikelihood) -> Entry:
        add_fit(self.steps, self.study, name, analysis, self._inference.frequencies(self.study))
        fit, setup = (
            self.steps.file("likelihood", name, "fit.json"),
            self.study.setups[analysis.scenario],
        )
        # A parameter of the same name means something else in another model.
        truth = self.study.file.truth if setup.model == self.study.setups[MAIN].model else {}
        if setup.estimated:
            self._add_figure(name, "likelihood", analysis=name, fit=fit, setup=setup, truth=truth)
        return {
            "name": name,
            "method": analysis.method,
            "fit": fit,
            "against": analysis.against,
            "states": allele_states(setup.model),
            "truth": truth,
        }

    def _add_moments(self, name: str) -> Entry:
        data, seed = self._inference.frequencies(self.study), self.study.file.seed
        self.steps.add(f"moments/{name}", place=f"analyses.{name}", frequencies=data, seed=seed)
        return {
            "name": name,
            "method": "moments",
            "fit": self.steps.file("likelihood", name, "moments.json"),
        }

    def _add_figure(self, name: str, kind: str, uses_data: bool = True, **spec: Any) -> None:
        kind, stand_in = kind.replace("-", "_"), uses_data and bool(self.study.stand_in)
        module = f"forebear.report.{kind}"
        titles = {key: each.title or key for key, each in self.study.file.scenarios.items()}
        spec |= {"module": module, "figures": self.study.file.figures, "titles": titles}
        self.steps.add(f"plot/{name}", [module], **spec, stand_in=stand_in)
        caption = CAPTIONS[kind] + (" The data are a simulated stand-in." if stand_in else "")
        self.figures[name] = {"file": self.steps.file("figures", f"{name}.png"), "caption": caption}

    def _add_posterior_figures(self, results: list[Entry]) -> None:
        truth = self.study.file.truth
        exact = [result for result in results if result["method"] == "exact"]
        results = [result for result in results if result["method"] != "prior"] or results
        for result in results:
            name = result["name"]
            beside = [each for each in exact if each["scenario"] == result["scenario"]]
            shown = [result, *(each for each in beside if each is not result)]
            self._add_figure(f"posterior-{name}", "posterior", results=shown, truth=truth)
            if chains := self.study.analyses(Mcmc).get(name):
                self._add_figure(f"traces-{name}", "traces", results=[result], thin=chains.thin)
                table = self.steps.file("tables", f"{name}.chains.tsv")
                self.findings.append(
                    {"analysis": name, "title": "chain by chain", "table": table, "open": False}
                )
            if result["method"] == "abc" and result["setup"].model.kind == "ylinked":
                observed = self._inference.observed(self.study)
                self._add_figure(
                    f"accepted-{name}", "accepted_paths", results=[result], observed=observed
                )
        if len(results) - len(exact) > 1:
            kind = "side_by_side" if len(results) - len(exact) <= _MOST_COLUMNS else "intervals"
            self._add_figure("side-by-side", kind, results=results, truth=truth)

    def _add_bottleneck(self, name: str, tests: Bottleneck) -> None:
        data, seed = self._inference.frequencies(self.study), self.study.file.seed
        spec: Entry = {"analysis": tests, "seed": seed, "stand_in": bool(self.study.stand_in)}
        self.steps.add(f"bottleneck/{name}", place=f"analyses.{name}", frequencies=data, **spec)
        for table in TABLES:
            file, title = (
                self.steps.file("bottleneck", name, f"{table}.tsv"),
                table.replace("-", " "),
            )
            self.findings.append(
                {"analysis": name, "title": title, "table": file, "open": table == "tests"}
            )
        self._add_figure(
            name, "bottleneck", result=self.steps.file("bottleneck", name, "result.json")
        )

    def _add_sweep(self, sweep: Sweep) -> None:
        points = [
            plan_point(self.steps, self._inference, sweep, point, number)
            for number, point in enumerate(self.study.points, 1)
        ]
        self._add_table("sweep", "sweep", "sweep-scores", points=points)
        spec: Entry = {
            "table": self._tables["sweep-scores"],
            "settings": list(sweep.over),
            "reference": sweep.reference,
        }
        self._add_figure("sweep--estimates", "sweep_estimates", **spec)
        if sweep.reference or self.study.file.truth:
            self._add_figure("sweep--scores", "sweep_scores", **spec)

    def _add_experiment(self, name: str, experiment: Experiment) -> None:
        study, table = self.study, self.steps.file("tables", f"{name}.tsv")
        module = f"forebear.experiments.{experiment.method.replace('-', '_')}"
        setups = {scenario: study.setups[scenario] for scenario in experiment.scenarios}
        spec: Entry = {"analysis": experiment, "setups": setups, "seed": study.file.seed}
        self.steps.add(
            f"experiment/{name}", [module], module=module, place=f"analyses.{name}", **spec
        )
        self._extras.append(table)
        if isinstance(experiment, Trees):
            self.steps.add(f"newick/{name}", table=table)
            self._extras.append(self.steps.file("trees", f"{name}.nwk"))
        self._add_figure(name, experiment.method, uses_data=False, table=table, analysis=experiment)

    def _add_report(self, checks: list[Entry]) -> None:
        study, file = self.study, self.study.file
        self.steps.add(
            "report",
            name=study.name,
            title=file.title or study.name,
            seed=file.seed,
            stand_in=bool(study.stand_in),
            observed=self._inference.observed(study),
            notes=study.notes,
            warnings=study.warnings,
            assumptions=file.assumptions,
            source=file.published and file.published.source,
            published_notes=file.published.notes if file.published else [],
            analyses=file.analyses,
            setups=study.setups,
            text=study.text,
            tables=self._tables,
            checks=checks,
            findings=self.findings,
            figures=self.figures,
        )
