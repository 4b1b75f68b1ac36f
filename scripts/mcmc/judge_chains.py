"""Judge whether the chains have converged, and if not, how long they are to be."""

from forebear.jobs.job import Job, note
from forebear.methods.mcmc.jobs import JudgeSpec, Length, LengthFile
from forebear.methods.mcmc.rounds import next_length, worst_r_hat
from forebear.methods.mcmc.stored import StoredChain, by_chain
from forebear.methods.shared.convergence import as_sample


def main(spec: JudgeSpec, job: Job) -> None:
    sample = as_sample(by_chain([StoredChain.read(each.path) for each in spec.chains]), {})
    done = spec.before.read().iterations if spec.before else spec.first
    length = next_length(sample, done, spec.budget, spec.is_last)
    if length > done:
        note(
            f"{job.outputs[0].parts[0]}, {spec.name}: R-hat is {worst_r_hat(sample):.3f}, with "
            f"{sample.effective_draws():.0f} effective draws; going on to {length:,} iterations "
            f"of {spec.budget:,} at most"
        )
    LengthFile(job.outputs[0]).write(Length(length, goes_on=length > done))
