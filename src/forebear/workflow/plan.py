"""Everything that one study's run makes, from its analyses to its report."""

from collections.abc import Sequence
from pathlib import Path

from forebear.data.genotypes.check import steps as check
from forebear.data.stored import GenotypeFile
from forebear.jobs.spec import File, Spec
from forebear.jobs.steps import Steps
from forebear.methods.shared.analysis import Estimator
from forebear.methods.shared.planning import Check, Outputs, Posterior
from forebear.plotting.settings import SUFFIXES, FigureSpec
from forebear.posterior.origin import Origin
from forebear.report import steps as report
from forebear.study import meanings
from forebear.study.description import description
from forebear.study.published import Published
from forebear.study.study import Study
from forebear.study.sweep import Sweep
from forebear.workflow import reporting
from forebear.workflow.tasks import Tasks, point_estimate

_MOST_COLUMNS = 3


class Plan:
    def __init__(self, study: Study) -> None:
        self.study, self.steps = study, Steps(study.name, bool(study.stand_in))
        self.figures: dict[str, report.Picture] = {}
        self.tables: dict[str, File] = {}
        self._tasks = Tasks(self.steps)

        by_analysis = self._tasks.of_study(study)
        self._meanings = meanings.by_analysis(study)
        self._add_estimates(by_analysis)
        for name, figure in reporting.scenario_figure(study):
            self._add_figure(name, figure)
        self._add_figures(list(by_analysis.values()))
        if study.file.sweep:
            self._add_sweep(study.file.sweep)
        if study.file.published:
            self._add_comparison(study.file.published)
        self._data_checks = self._add_data_check()
        joint = self._tasks.finish()
        self._add_figures(joint)
        self._outputs = [*joint, *by_analysis.values()]
        self.findings = [table for each in self._outputs for table in each.tables]
        self._add_report()

    @property
    def report(self) -> Path:
        return self.steps.path("report.html")

    @property
    def report_spec(self) -> Path:
        return self.steps[report.ReportSpec.rule].file

    @property
    def targets(self) -> list[Path]:
        return [
            self.report,
            *self.steps[report.ReportSpec.rule].inputs,
            *(x.file.path.with_suffix(kind) for x in self.figures.values() for kind in SUFFIXES),
            *(file.path for each in self._outputs for file in each.files),
        ]

    def _add_tables(self, spec: Spec, *names: str) -> None:
        self.steps.add(spec)
        self.tables |= {name: self.steps.file(f"{name}.tsv") for name in names}

    def _add_estimates(self, by_analysis: dict[str, Outputs]) -> None:
        study, outputs = self.study, by_analysis.values()
        # Point estimates are grouped by method, and otherwise rows follow the study's order.
        points = [each for item in by_analysis.items() for each in point_estimate(study, *item)]
        spec = report.EstimatesSpec(
            posteriors=[each.posterior for each in outputs if each.posterior],
            point_estimates=sorted(points, key=lambda each: each.method),
            choices=[
                report.Choice(name, study.file.analyses[name].method, each.choice.summary)
                for name, each in by_analysis.items()
                if each.choice
            ],
            checks=[found for each in outputs for found in each.checks],
            data_warnings=study.warnings,
            meanings=self._meanings,
            titles=meanings.scenario_titles(study),
            generation_time=study.file.generation_time,
        )
        if spec.posteriors or spec.point_estimates or spec.choices:
            self._add_tables(spec, "estimates", "diagnostics")
        if study.file.truth and spec.posteriors:
            scores = report.MseSpec(posteriors=spec.posteriors, truth=study.file.truth)
            self._add_tables(scores, "mse")

    def _add_comparison(self, published: Published) -> None:
        names = [value.found_in for value in published.values]
        tables = {name: self.steps.file(f"{name}.tsv") for name in names}
        self._add_tables(report.ComparisonSpec(published=published, tables=tables), "comparison")

    def _add_figure(self, name: str, spec: FigureSpec) -> None:
        self.steps.add(spec, name)
        label = " The data are a simulated stand-in." * bool(spec.uses_data and self.study.stand_in)
        file = self.steps.file("figures", f"{name}.png")
        self.figures[name] = report.Picture(
            file, File(file.path.with_suffix(".svg")), spec.caption + label
        )

    def _add_figures(self, outputs: Sequence[Outputs]) -> None:
        every = [each.posterior for each in outputs if each.posterior]
        exact = [each for each in every if each.origin is Origin.EXACT]
        shown = [each for each in every if each.origin is not Origin.PRIOR] or every

        def with_exact(own: Posterior) -> list[Posterior]:
            return [own, *(e for e in exact if e.scenario == own.scenario and e is not own)]

        for name, figure in reporting.size_figure(self.study, shown):
            self._add_figure(name, figure)
        for each in outputs:
            if (own := each.posterior) and own in shown:
                style = reporting.labelled(self.study, own.scenario)
                spec = report.PosteriorFigure(posteriors=with_exact(own), style=style)
                self._add_figure(f"posterior-{own.name}", spec)
            for name, figure in each.figures.items():
                self._add_figure(name, figure)
        for name, figure in reporting.pair_figures(self.study, shown):
            self._add_figure(name, figure)
        if (columns := len(shown) - len(exact)) > 1:
            kind = report.SideBySideFigure if columns <= _MOST_COLUMNS else report.IntervalsFigure
            style = reporting.labelled(self.study, shown[0].scenario)
            self._add_figure("side-by-side", kind(posteriors=shown, style=style))

    def _add_sweep(self, sweep: Sweep) -> None:
        study = self.study
        runs = [
            self._tasks.of_point(sweep, point, number)
            for number, point in enumerate(study.points, 1)
        ]
        self._add_tables(report.SweepSpec(runs=runs), "sweep", "sweep-scores")
        figures: dict[str, type[report.SweepFigure]] = {"estimates": report.SweepEstimatesFigure}
        if sweep.reference or any(
            study.truth_of(scenario).keys() & setup.estimated
            for scenario, setup in study.swept_setups.values()
        ):
            figures["scores"] = report.SweepScoresFigure
        for name, figure in figures.items():
            spec = figure(
                table=self.tables["sweep-scores"],
                swept=list(sweep.over),
                reference=sweep.reference,
                style=study.file.figures,
            )
            self._add_figure(f"sweep--{name}", spec)

    def _add_data_check(self) -> dict[str, File]:
        """Its tables, if the data are a file of genotypes."""
        file = self.study.file
        if not isinstance(source := self._tasks.data(self.study).genotypes, GenotypeFile):
            return {}
        self.steps.add(check.DataCheckSpec(file=source))
        ladders = check.LaddersFile(self.steps.path(check.FOLDER, "ladders.json"))
        self._add_figure("data--ladders", check.LaddersFigure(ladders=ladders, style=file.figures))
        return {name: self.steps.file(check.FOLDER, f"{name}.tsv") for name in check.TABLES}

    def _add_report(self) -> None:
        study, file = self.study, self.study.file
        checks = [
            Check(found.analysis, found.title, found.summary)
            for each in self._outputs
            for found in (each.choice, *each.checks)
            if found
        ]
        self.steps.add(
            report.ReportSpec(
                name=study.name,
                title=file.title or study.name,
                seed=file.seed,
                text=study.text,
                observed=self._tasks.data(study).observed,
                notes=study.notes + study.notes_on_truth,
                warnings=study.warnings,
                assumptions=file.assumptions,
                published=file.published,
                command=reporting.command(study),
                is_quick=study.scale == "quick" and bool(file.quick),
                is_stand_in=bool(study.stand_in),
                description=description(study),
                simulations=file.simulations.count,
                generation_time=file.generation_time,
                analyses=file.analyses,
                setups=study.setups,
                titles=meanings.scenario_titles(study),
                meanings={name: meanings.of_scenario(study, name) for name in study.setups},
                estimated=reporting.estimated(study, self._meanings),
                choices=[each.choice for each in self._outputs if each.choice],
                derived={
                    name: study.derived[each.scenario]
                    for name, each in study.analyses(Estimator).items()
                },
                tables=self.tables,
                findings=self.findings,
                checks=checks,
                data_checks=self._data_checks,
                figures=self.figures,
            )
        )
