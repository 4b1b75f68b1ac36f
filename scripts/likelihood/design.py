"""Choose the parameter values at which the next round estimates the likelihood."""

from forebear.jobs.job import Job
from forebear.methods.likelihood.jobs import DesignSpec
from forebear.methods.likelihood.maximising.design import next_positions
from forebear.methods.likelihood.maximising.space import ParameterSpace
from forebear.methods.likelihood.result import DesignFile


def main(spec: DesignSpec, job: Job) -> None:
    earlier = [each for shard in spec.earlier for each in shard.read()]
    space = ParameterSpace(spec.setup)
    positions = next_positions(space, spec.analysis, earlier, spec.round, spec.seed)
    DesignFile(job.outputs[0]).write(positions.tolist())
