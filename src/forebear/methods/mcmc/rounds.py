"""How long chains run when the study does not say: in rounds, until they converge.

After each round the chains are judged as the report will judge them. The effective size grows in
proportion to their length, and R-hat's excess over 1 falls in proportion, which says how much
longer they need. The last round goes to the budget.
"""

import math
import shutil

from forebear.files.atomic import replacing
from forebear.jobs.job import Job, note
from forebear.methods.mcmc.checkpoint import run_to
from forebear.methods.mcmc.steps import ExtendSpec, JudgeSpec, Length, LengthFile
from forebear.methods.mcmc.stored import StoredChain, by_chain
from forebear.methods.shared.convergence import as_sample
from forebear.posterior.sample import R_HAT, Sample
from forebear.posterior.trust import FEW_CHAIN_DRAWS, HIGHEST_R_HAT, verdict

_MARGIN = 1.1
_MOST_GROWTH = 2.5  # short chains say little of how long they must be


def _worst_r_hat(sample: Sample) -> float:
    return max(v or math.inf for k, v in sample.diagnostics.items() if k.startswith(R_HAT))


def next_length(sample: Sample, done: int, budget: int, is_last: bool) -> int:
    if verdict(sample) == "converged":
        return done
    short = FEW_CHAIN_DRAWS / sample.effective_draws()
    apart = (_worst_r_hat(sample) - 1) / (HIGHEST_R_HAT - 1)
    growth = min(_MARGIN * max(short, apart), _MOST_GROWTH)
    return budget if is_last else min(math.ceil(growth * done), budget)


def judge(spec: JudgeSpec, job: Job) -> None:
    sample = as_sample(by_chain([StoredChain.read(each.path) for each in spec.chains]), {})
    done = spec.before.read().iterations if spec.before else spec.first
    length = next_length(sample, done, spec.budget, spec.is_last)
    if length > done:
        note(
            f"{job.outputs[0].parts[0]}, {spec.name}: R-hat is {_worst_r_hat(sample):.3f}, with "
            f"{sample.effective_draws():.0f} effective draws; going on to {length:,} iterations "
            f"of {spec.budget:,} at most"
        )
    LengthFile(job.outputs[0]).write(Length(length, goes_on=length > done))


def extend(spec: ExtendSpec, job: Job) -> None:
    if (length := spec.length.read()).goes_on:
        path = job.outputs[0]
        run_to(length.iterations, spec, job, path.parents[1] / f"{path.stem}.checkpoint")
        return
    with replacing(job.outputs[0]) as scratch:
        shutil.copyfile(spec.earlier.path, scratch)
