"""Draw the demography of each scenario."""

from forebear.jobs.job import Job
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style
from forebear.report.figures import scenarios
from forebear.report.jobs import ScenariosFigure


def main(spec: ScenariosFigure, job: Job) -> None:
    use_style(spec.style, spec.look.colours)
    write_figure(scenarios.draw(spec), spec, job)
