"""What the report of a study is told: its figures of scenarios and posteriors, and its words."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from forebear.home import cases
from forebear.jobs.spec import File, digest
from forebear.markers.shared.coalescent import Coalescent
from forebear.methods.shared.analysis import Estimator
from forebear.methods.shared.planning import Posterior
from forebear.plotting.settings import Figures, FigureSpec, PublishedMark, literal
from forebear.posterior.meaning import Meaning
from forebear.report import jobs as report
from forebear.scenarios.setup import Setup
from forebear.study.meanings import of_scenario, scenario_titles
from forebear.study.study import Study
from forebear.study.sweep import Sweep

_MOST_SCENARIOS, _MOST_PANELS, _MOST_PAIRED = 9, 4, 4
_TRUE_VALUES = ("data.stand_in.parameters", "truth")  # the blocks of a study that hold them
Named = Iterator[tuple[str, FigureSpec]]


def _demography(setup: Setup) -> str:
    """Returns a hash that is equal for scenarios with the same demography."""
    return digest(setup.model.demography if isinstance(setup.model, Coalescent) else setup.model)


def estimated(study: Study, meanings: Mapping[str, dict[str, Meaning]]) -> list[report.Estimated]:
    """Describes each analysis that gives estimates, so that the report can tell which compare."""
    titles = scenario_titles(study)
    return [
        report.Estimated(
            name,
            each.scenario,
            titles[each.scenario],
            _demography(study.setups[each.scenario]),
            getattr(each, "origin", None),
            meanings[name],
        )
        for name, each in study.analyses(Estimator).items()
    ]


def command(study: Study) -> str:
    """Returns the command that repeats the run, from the study's folder."""
    case = cases().get(study.path.stem)
    is_case = case and case.samefile(study.path)
    if is_case and {*study.options[::2]} <= {"--scale", "--seed"}:
        return shlex.join(["forebear", "reproduce", study.path.stem, *study.options])
    name = f"./{study.path.name}" if study.path.name.startswith("-") else study.path.name
    return shlex.join(["forebear", "run", name, *study.options])


def labelled(study: Study, scenario: str) -> Figures:
    """Returns the study's style of figures, with axes that say what each quantity is."""
    style, model = study.file.figures, study.setups[scenario].model
    labels = {
        name: f"{name}: {each.label}" + (f" ({each.unit})" if each.unit else "")
        for name, each in of_scenario(study, scenario).items()
        if each.label != name and (isinstance(model, Coalescent) or name in study.file.labels)
    }
    return style.model_copy(update={"labels": labels | style.labels})


def scenario_figure(study: Study) -> Named:
    """Yields the drawing of the study's distinct demographies, if it has any."""
    drawn: dict[str, str] = {}  # a scenario for each demography, with a title if one has any
    file = study.file
    for name, setup in study.setups.items():
        if isinstance(setup.model, Coalescent):
            key = digest([_demography(setup), setup.constraints])
            is_untitled = drawn.get(key) == file.scenario and not file.scenario_title
            if key not in drawn or (is_untitled and file.scenarios[name].title):
                drawn[key] = name
    if names := list(drawn.values())[:_MOST_SCENARIOS]:
        titles = scenario_titles(study)
        spec = report.ScenariosFigure(
            setups={name: study.setups[name] for name in names},
            titles={name: titles[name] for name in names},
            truths={name: study.truth_of(name) for name in names},
            style=file.figures,
        )
        yield "scenarios--drawn", spec


def size_figure(study: Study, posteriors: Sequence[Posterior]) -> Named:
    """Yields the figure of size through time, for the first posterior in which a size changes."""
    for first in posteriors:
        model = first.setup.model
        if not (isinstance(model, Coalescent) and (graph := model.graph)):
            continue
        changing = {deme.name for deme in graph.demes if deme.epochs[1:] or deme.ancestors}
        if demes := [*dict.fromkeys(x.deme for x in model.populations if x.deme in changing)]:
            alike = [x for x in posteriors if _demography(x.setup) == _demography(first.setup)]
            spec = report.SizeHistoryFigure(
                posteriors=alike[: max(_MOST_PANELS // len(demes), 1)],
                demes=demes[:_MOST_PANELS],
                ploidy=model.ploidy,
                size_unit=model.size_unit,
                time_unit=graph.time_units,
                generation_time=study.file.generation_time,
                style=study.file.figures,
            )
            yield "size--through-time", spec
            return


def pair_figures(study: Study, posteriors: Sequence[Posterior]) -> Named:
    """Yields a figure of pairs of parameters, for the first analysis by each method."""
    firsts = {each.method: each.name for each in reversed(posteriors)}
    for first in (each for each in posteriors if each.name in firsts.values()):
        meanings = of_scenario(study, first.scenario)
        names = sorted(first.setup.estimated, key=lambda name: meanings[name].is_of_mutation)
        if names[1:]:
            spec = report.PairsFigure(
                posterior=replace(first, derived={}),
                names=names[:_MOST_PAIRED],
                style=study.file.figures,
            )
            yield f"{first.name}--pairs", spec


def published_marks(study: Study) -> list[PublishedMark]:
    """Returns the published numbers that belong to a parameter, and so may be shown in a figure."""
    if not study.file.published:
        return []
    return [
        PublishedMark(
            each.analysis,
            each.parameter,
            each.quantity,
            each.value,
            each.row if each.table == "sweep" else {},
        )
        for each in study.file.published.values
        if each.parameter and not each.at_most
    ]


def _sweep_labels(study: Study, sweep: Sweep) -> dict[str, str]:
    """Returns a label for each quantity that a sweep estimates or varies, where one is known."""
    titles, labels = scenario_titles(study), {}
    for name, title in titles.items():
        labels[f"p_{name}"] = literal(f"probability of {title}")
    for each in study.swept.values():
        labels |= {name: literal(meaning.label) for name, meaning in each.meanings().items()}
    for scenario, setup in reversed(study.setups.items()):
        meanings = of_scenario(study, scenario)
        labels |= {name: literal(meanings[name].label) for name in setup.masses.values()}
        labels |= {name: x.label for name, x in setup.parameters().items() if x.label}
        labels |= {name: literal(text) for name, text in labelled(study, scenario).labels.items()}
    for path in sweep.varied:
        block, _, name = path.rpartition(".")
        if path not in labels and block in _TRUE_VALUES and name in labels:
            labels[path] = f"true {labels[name]}"
    return labels


def sweep_figures(study: Study, sweep: Sweep, tables: Mapping[str, File]) -> Named:
    """Yields the figure of a sweep's estimates, and that of their errors if there is a truth."""
    common: dict[str, Any] = {
        "runs": tables["sweep"],
        "scores": tables["sweep-scores"],
        "varied": sweep.varied,
        "reference": sweep.reference,
        "replicated": "data sets" if study.stand_in else "seeds",
        "labels": _sweep_labels(study, sweep),
        "style": study.file.figures,
    }
    kind = report.SweepEstimatesFigure if sweep.varied else report.ReplicatesFigure
    yield "sweep--estimates", kind(**common)
    scored = [
        name
        for name, (scenario, setup) in study.swept_setups.items()
        if sweep.reference or study.truth_of(scenario).keys() & setup.estimated
    ]
    if len(scored) > 1 or (scored and sweep.varied):  # a lone point is better read in the table
        yield "sweep--scores", report.SweepScoresFigure(mse=tables["sweep-mse"], **common)
