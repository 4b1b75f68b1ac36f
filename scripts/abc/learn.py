"""Train summary statistics on the first rows of a reference table."""

import numpy as np

from forebear.jobs.job import Job
from forebear.methods.abc.jobs import LearnSpec
from forebear.methods.abc.pools import NetworkFile
from forebear.methods.abc.training import first_rows, learn_summaries
from forebear.settings.expressions import evaluate


def main(spec: LearnSpec, job: Job) -> None:
    rows = first_rows(spec.table.path, [*spec.estimated, *spec.statistics], spec.training)
    values = dict(zip(spec.estimated, rows.T, strict=False))
    quantities = [*values.values(), *(evaluate(text, values) for text in spec.derived)]
    network = learn_summaries(rows[:, len(values) :], np.column_stack(quantities), spec.seed)
    NetworkFile(job.outputs[0]).write(network.stored())
