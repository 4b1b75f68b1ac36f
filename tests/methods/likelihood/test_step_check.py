"""The test of single steps beside a fit."""

import numpy as np
import pytest
from support.likelihood import ONE, loci_of, scaled
from support.mcmc import log_uniform

from forebear.methods.likelihood.evaluation import Likelihood
from forebear.methods.likelihood.fit import fit_in_process
from forebear.methods.likelihood.maximising.space import ParameterSpace
from forebear.methods.likelihood.settings import MaximumLikelihood
from forebear.models.simulator import simulator
from forebear.scenarios.setup import Setup


@pytest.mark.parametrize("truth", [{"model": "smm"}, {"model": "gsm", "p": 0.6}])
def test_a_fit_under_single_steps_warns_only_if_steps_are_long(truth):
    source = scaled(ONE, 5, (40,), **truth).model_copy(update={"loci": 12})
    loci = loci_of(source, next(simulator(source).chunks({}, 1, np.arange(1))).genotypes[0])
    fitted = scaled(ONE, 5, (40,), model="smm", rate="theta / 2e6")
    space = ParameterSpace(Setup(model=fitted, priors={"theta": log_uniform(0.5, 200)}))
    analysis = MaximumLikelihood(method="likelihood", rounds=3, histories=400)
    warnings = fit_in_process(Likelihood(space, analysis, loci, 1), 1, figures=False)["warnings"]
    assert any("reject single steps" in str(each) for each in warnings) == ("p" in truth)
