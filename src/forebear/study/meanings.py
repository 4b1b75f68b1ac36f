"""The plain label and unit of everything that a study estimates."""

import re
from dataclasses import replace

from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.meanings import meanings_of
from forebear.methods.shared.analysis import Estimator
from forebear.posterior.meaning import PROBABILITY, Meaning
from forebear.settings.base import MAIN
from forebear.study.study import Study

_GLOSS = re.compile(r"\((.*)\)$")  # of a label for figures, after the symbol


def scenario_titles(study: Study) -> dict[str, str]:
    """Returns a title for each scenario, worded to fit within a sentence."""
    file = study.file
    given = {file.scenario: file.scenario_title} | {k: v.title for k, v in file.scenarios.items()}
    untitled = {MAIN: "the study's own scenario"}
    return {name: given[name] or untitled.get(name, f"scenario {name}") for name in study.setups}


def of_scenario(study: Study, scenario: str) -> dict[str, Meaning]:
    """Returns the meaning of each of a scenario's parameters, derived quantities and masses."""
    setup, derived = study.setups[scenario], study.derived[scenario]
    if isinstance(setup.model, Coalescent):
        found = meanings_of(setup.model, derived)
    else:
        glosses = {name: _GLOSS.search(x.label or "") for name, x in setup.parameters().items()}
        found = {name: Meaning(gloss[1] if gloss else name) for name, gloss in glosses.items()}
        found |= {name: Meaning(text) for name, text in derived.items()}
    for name, label in setup.masses.items():
        if mass := setup.priors[name].point_mass:
            found[label] = Meaning(f"probability that {name} is exactly {mass.at:g}", PROBABILITY)
    labels = study.file.labels
    return {name: replace(x, label=labels.get(name, x.label)) for name, x in found.items()}


def by_analysis(study: Study) -> dict[str, dict[str, Meaning]]:
    """Returns the meaning of each row that each analysis reports.

    Rows that only the run will name, such as one for each population, have none.
    """
    used = {each.scenario for each in study.analyses(Estimator).values()}
    scenarios = {name: of_scenario(study, name) for name in used}
    return {
        name: (scenarios[each.scenario] if isinstance(each, Estimator) else {}) | each.meanings()
        for name, each in study.file.analyses.items()
    }


def with_one_mse(study: Study) -> list[str]:
    """Returns the analyses for which the squared errors of all parameters can be averaged.

    A coalescent model's parameters must share a unit, since an error in a size would swamp any in
    a rate. The Y-linked slides average all four of theirs, and other models state no units.
    """

    def are_alike(scenario: str) -> bool:
        setup, meanings = study.setups[scenario], of_scenario(study, scenario)
        units = [meanings[x].unit for x in setup.estimated if x in study.truth_of(scenario)]
        has_one_unit = len(units) == 1 or (all(units) and len(set(units)) == 1)
        return has_one_unit or not isinstance(setup.model, Coalescent)

    analyses = study.analyses(Estimator)
    alike = {each for each in {x.scenario for x in analyses.values()} if are_alike(each)}
    return [name for name, each in analyses.items() if each.scenario in alike]
