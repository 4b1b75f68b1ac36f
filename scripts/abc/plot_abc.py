"""Draw the accepted statistics of an ABC analysis, one of its checks, or a choice of scenario."""

from forebear.jobs.job import Job
from forebear.methods.abc.figures import (
    among,
    calibration,
    classifier,
    model_choice,
    predictive,
    sensitivity,
    tolerance,
)
from forebear.methods.abc.jobs import (
    AmongFigure,
    CalibrationFigure,
    ChoiceFigure,
    ClassifierFigure,
    PredictiveFigure,
    SensitivityFigure,
    ToleranceFigure,
)
from forebear.plotting.saving import write_figure
from forebear.plotting.style import use_style


def main(
    spec: PredictiveFigure
    | CalibrationFigure
    | ToleranceFigure
    | AmongFigure
    | ChoiceFigure
    | ClassifierFigure
    | SensitivityFigure,
    job: Job,
) -> None:
    use_style(spec.style, spec.look.colours)
    match spec:
        case PredictiveFigure():
            figure = predictive.draw(spec)
        case CalibrationFigure():
            figure = calibration.draw(spec)
        case ToleranceFigure():
            figure = tolerance.draw(spec)
        case AmongFigure():
            figure = among.draw(spec)
        case ChoiceFigure():
            figure = model_choice.draw(spec)
        case ClassifierFigure():
            figure = classifier.draw(spec)
        case SensitivityFigure():
            figure = sensitivity.draw(spec)
    write_figure(figure, spec, job)
