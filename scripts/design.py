"""Choose the points of one round of a likelihood fit."""

from forebear.files.atomic import write_json
from forebear.likelihood.design import next_places
from forebear.likelihood.space import Space
from forebear.study.likelihood import MaximumLikelihood
from forebear.study.setup import Setup
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    space, analysis = Space(Setup(**job.spec["setup"])), MaximumLikelihood(**job.spec["analysis"])
    evaluations = [each for shard in job.spec["evaluated"] for each in shard]
    places = next_places(space, analysis, evaluations, job.spec["round"], job.spec["seed"])
    write_json(job.outputs[0], places.tolist())


run(main)
