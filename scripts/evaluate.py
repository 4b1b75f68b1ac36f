"""Estimate the likelihood at one shard's share of a round's points."""

from forebear.files.atomic import write_json
from forebear.likelihood.evaluation import Problem
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    problem, (shard, shards) = Problem.within(job.spec), job.spec["share"]
    points = list(enumerate(job.spec["places"]))[shard::shards]
    write_json(job.outputs[0], [problem.evaluate(job.spec["round"], *point) for point in points])


run(main)
