"""Simulate the statistics of stand-in data."""

import numpy as np
from pydantic import TypeAdapter

from forebear.errors import ForebearError
from forebear.files.atomic import write_json
from forebear.models import simulator
from forebear.study.setup import AnyModel
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    model = simulator(TypeAdapter(AnyModel).validate_python(job.spec["model"]))
    values = {name: np.array([value], dtype=float) for name, value in job.spec["values"].items()}
    # No analysis uses a negative draw, so the data are independent of it even at the same seed.
    (row,) = model.simulate(values, job.spec["seed"], np.array([-1]))
    if not np.isfinite(row).all():
        raise ForebearError("these parameters give undefined statistics; choose others")
    write_json(job.outputs[0], dict(zip(model.statistics, row.tolist(), strict=True)))


run(main)
