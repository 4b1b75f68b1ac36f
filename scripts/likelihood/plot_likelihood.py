"""Draw a likelihood's profiles, its gene tree, or the cost of estimating it."""

from forebear.jobs.job import Job
from forebear.methods.likelihood.figures import gene_tree, profiles, sampler_efficiency
from forebear.methods.likelihood.jobs import GeneTreeFigure, ProfilesFigure, SamplerEfficiencyFigure
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style


def main(spec: GeneTreeFigure | ProfilesFigure | SamplerEfficiencyFigure, job: Job) -> None:
    use_style(spec.style, spec.look.colours)
    match spec:
        case GeneTreeFigure():
            figure = gene_tree.draw(spec)
        case ProfilesFigure():
            figure = profiles.draw(spec)
        case SamplerEfficiencyFigure():
            figure = sampler_efficiency.draw(spec)
    write_figure(figure, spec, job)
