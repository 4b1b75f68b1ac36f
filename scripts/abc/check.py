"""Check an ABC analysis, or choose between scenarios by their shares of the accepted draws."""

from forebear.jobs.job import Job
from forebear.methods.abc import model_choice
from forebear.methods.abc.checks import calibration, predictive, tolerance
from forebear.methods.abc.jobs import CalibrationSpec, ChoiceSpec, PredictiveSpec, ToleranceSpec


def main(spec: PredictiveSpec | CalibrationSpec | ToleranceSpec | ChoiceSpec, job: Job) -> None:
    match spec:
        case PredictiveSpec():
            summary, details = predictive.check(spec)
        case CalibrationSpec():
            summary, details = calibration.check(spec)
        case ToleranceSpec():
            summary, details = tolerance.check(spec)
        case ChoiceSpec():
            summary, details = model_choice.choose(spec)
    job.write_table(0, summary)
    job.write_table(1, details)
