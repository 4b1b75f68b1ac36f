"""Choose the proposal, the tolerance and the number of simulations of the next ABC-SMC round."""

from forebear.jobs.job import Job, note
from forebear.methods.abc.smc.jobs import ProposeSpec, RoundFile
from forebear.methods.abc.smc.rounds import next_round


def main(spec: ProposeSpec, job: Job) -> None:
    plan = next_round(spec)
    if plan.proposals and plan.tolerance is not None:
        study, _, analysis = job.outputs[0].parts[:3]
        number = len(spec.earlier) + 1
        note(f"{study}, {analysis}: round {number} is at tolerance {plan.tolerance:.3g}")
    RoundFile(job.outputs[0]).write(plan)
