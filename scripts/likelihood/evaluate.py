"""Estimate the likelihood by importance sampling, at one shard of a round's points."""

from forebear.jobs.job import Job
from forebear.meter import METER
from forebear.methods.likelihood.evaluation import Likelihood
from forebear.methods.likelihood.jobs import EvaluateSpec
from forebear.methods.likelihood.result import EvaluationsFile


def main(spec: EvaluateSpec, job: Job) -> None:
    likelihood = Likelihood.of(spec.setup, spec.analysis, spec.frequencies.read(), spec.seed)
    points = list(enumerate(spec.design.read()))[spec.shard :: spec.shards]
    METER.expect(len(points) * likelihood.histories_in(spec.round))
    evaluations = [likelihood.evaluate(spec.round, number, position) for number, position in points]
    EvaluationsFile(job.outputs[0]).write(evaluations)
