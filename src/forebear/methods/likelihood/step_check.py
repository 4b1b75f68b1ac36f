"""Whether the data allow single steps, when a fit assumes them.

The likelihood at the maximum is set against that of a few models with longer steps, and with
fewer mutations to make up for them. None of those is itself a maximum, so the ratio test errs
towards keeping single steps. MCMC asks the same question with a short chain, which also takes the
models that the importance sampler cannot, but would add a minute of compiling to every first fit.
"""

from collections.abc import Mapping

from forebear.cautions import Caution, Code
from forebear.markers.microsatellites.mutation import Gsm, Smm
from forebear.meter import METER
from forebear.methods.likelihood.estimate import LikelihoodEstimate, estimate
from forebear.methods.likelihood.evaluation import Likelihood
from forebear.settings.expressions import evaluate

_RIVALS = ((0.25, 0.65), (0.5, 0.35), (0.7, 0.2))  # p, and what multiplies the rate
_CRITICAL = 3.32  # in log-likelihood: the 0.5 % point, for a p on its bound
_LEAST_HISTORIES = 32


def long_step_warnings(
    likelihood: Likelihood, values: Mapping[str, float], fitted: LikelihoodEstimate
) -> list[Caution]:
    """Warns if longer steps fit much better than single ones did, as `fitted`, at `values`."""
    model = likelihood.space.model
    if not isinstance(model.mutation, Smm):
        return []
    rate = float(evaluate(model.mutation.rate, values))
    histories = max(likelihood.analysis.histories // 4, _LEAST_HISTORIES)
    METER.expect(2 * len(_RIVALS) * histories)

    def at(mutation: Gsm | Smm) -> LikelihoodEstimate:
        rival = model.model_copy(update={"mutation": mutation})
        return estimate(rival, values, likelihood.loci, "auto", histories, likelihood.seed, "steps")

    # A rate that was not fitted may be what is wrong, so single steps get the other rates too.
    single = [fitted, *(at(Smm(model="smm", rate=rate * factor)) for _, factor in _RIVALS)]
    longer = [at(Gsm(model="gsm", rate=rate * factor, p=p)) for p, factor in _RIVALS]
    gain = max(each.log_likelihood - 2 * each.standard_error for each in longer)
    gain -= max(each.log_likelihood + 2 * each.standard_error for each in single)
    warning = Caution(
        Code.LONG_STEPS,
        f"the data reject single steps: longer ones raise the log-likelihood by {gain:.0f} or "
        "more, and smm takes them for a large old population",
        "use gsm",
    )
    return [warning] if gain > _CRITICAL else []
