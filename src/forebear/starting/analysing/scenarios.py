"""The scenarios that `analyse` sets against each other, and their priors.

A change of size means threefold or more. Up to three populations each have their own size, and are
all that there are. More share one size, and exchange genes through a pool.
"""

from forebear.markers.shared.defaults import Settings, WideDefaults, log_uniform
from forebear.starting import demographies, parts
from forebear.starting.analysing.sampling import Sampling
from forebear.starting.demographies import changing, constant, one_deme
from forebear.starting.writing import named_populations
from forebear.starting.yaml_text import Noted, flow

_MOST_WITH_OWN_SIZES = 3


class Scenarios:
    """The blocks of a study that state its own scenario and the rivals, for these samples."""

    def __init__(self, sampling: Sampling, markers: WideDefaults) -> None:
        self._sampling, self._markers = sampling, markers
        self._is_of_several = sampling.is_of_several
        self._factor = flow(markers.theta_factor)
        self._populations = named_populations(sampling.populations)
        self._has_pool = not self._is_of_several or len(self._populations) > _MOST_WITH_OWN_SIZES
        demes = self._populations if self._is_of_several else named_populations(["population"])
        self._sizes = {x.deme: "N_local" if self._has_pool else f"N_{x.number}" for x in demes}

    def _samples(self, only_deme: str | None) -> list[Settings]:
        """Returns the model's samples: all from `only_deme`, or else each from its own."""
        samples: list[Settings] = [
            {"deme": only_deme or each.deme, "name": each.name} for each in self._populations
        ]
        for sample, age in zip(samples, self._sampling.ages or (), strict=False):
            sample["time"] = age
        return [sample | {"individuals": 2} for sample in samples]

    def _connected(self, ratio: str = "") -> Settings:
        """Returns the demography of populations with migrants. `ratio` is as for `islands`."""
        if self._has_pool:
            epochs = changing("N_all" + ratio, "T", "N_all", True) if ratio else constant("N_all")
            return demographies.through_a_pool(self._sizes, epochs, self._factor)
        per_route = flow(self._markers.theta_factor * (len(self._sizes) - 1))
        return demographies.islands(self._sizes, per_route, ratio)

    def own(self) -> Settings:
        """Returns the keys of the study's own scenario, with its demography and samples."""
        if not self._is_of_several:
            remark = "N_then until T generations ago, and then a steady change to N_now"
            epochs = Noted(changing("N_then", "T", "N_now", is_gradual=True), remark)
            name, title = "change", "a change of size"
            demography, samples = Noted(one_deme("population", epochs)), self._samples("population")
        else:
            pooled = "migrants come from a pool, which stands for all populations, sampled or not"
            remark = pooled if self._has_pool else "each gets the same number of migrants"
            name, title = "structure", "connected populations of constant size"
            demography, samples = Noted(self._connected(), remark), self._samples(None)
        counted = Noted(samples, "the numbers of individuals and of loci come from the data")
        model = {"kind": "coalescent", "demography": demography, "samples": counted}
        return {"scenario": name, "scenario_title": title, "model": model}

    def priors(self) -> Settings:
        """Returns the priors of the sizes, time and migration, for all the scenarios."""
        sizes = [*self._sizes.values(), "N_all"]
        if not self._is_of_several:
            sizes = ["N_now", "N_then", *sizes]
        remark = f"{self._factor}Nm: twice the immigrant genes a generation"
        gamma = Noted(log_uniform(0.1, 30), remark)
        priors = dict.fromkeys(sizes, log_uniform(*self._markers.sizes))
        return priors | {"T": log_uniform(*self._markers.times), "gamma": gamma}

    def constraints(self) -> list[str]:
        return ["N_all > N_local"] if self._is_of_several and self._has_pool else []

    def derived(self) -> Noted:
        """Returns θ for each size, and for one population the ratio of its sizes."""
        if not self._is_of_several:
            ratio, sizes = {"log10_ratio": "log10(N_now / N_then)"}, ["N_now", "N_then"]
        else:
            ratio, sizes = {}, ["N_all"] if self._has_pool else list(self._sizes.values())
        rate = flow(self._markers.rate)
        thetas = {f"theta{x.removeprefix('N')}": f"{self._factor} * {x} * {rate}" for x in sizes}
        return parts.derived(ratio | thetas)

    def labels(self) -> dict[str, str]:
        """Returns what each parameter is, in words for the report."""
        labels = {"gamma": f"scaled migration rate {self._factor}Nm"}
        if self._has_pool:
            which = "each" if self._is_of_several else "the sampled"
            labels["N_local"] = f"effective size of {which} population"
            labels["N_all"] = "effective size of all populations together"
        if not self._is_of_several:
            return labels | {
                "N_now": "present effective size",
                "N_then": "effective size before the change",
                "T": "time since the change began",
            }
        if self._has_pool:
            labels["theta_all"] = "scaled size θ of all populations together"
        return labels | {
            "T": "time since the split, or since the change began",
            "fold": "factor by which the size changed",
        }

    def _after_a_change(self, title: str, ratio: str) -> Settings:
        """Returns the rival whose earlier sizes were today's with `ratio`, such as ` * fold`."""
        low, high = map(flow, self._markers.sizes)
        changed = ["N_all"] if self._has_pool else self._sizes.values()
        limits = [f"{low} < {size}{ratio} < {high}" for size in changed] + self.constraints()
        return {
            "title": f"connected populations after {title}",
            "model": {"demography": self._connected(ratio)},
            "priors": {"fold": log_uniform(3, 100)},
            "constraints": Noted(limits, "the earlier sizes stay within the priors' range"),
        }

    def rivals(self) -> Settings:
        """Returns the other scenarios, by name."""
        if self._is_of_several:
            demography = one_deme("whole", constant("N_all"))
            whole = {"demography": demography, "samples": self._samples("whole")}
            return {
                "one_population": {"title": "one random-mating population", "model": whole},
                "isolation": {
                    "title": "populations isolated since they split",
                    "model": {"demography": demographies.split(self._sizes, "N_all", "T")},
                    "constraints": [],
                },
                "decline": self._after_a_change("a decline", " * fold"),
                "growth": self._after_a_change("growth", " / fold"),
            }
        structure = {
            "title": "hidden structure",
            "model": {"demography": self._connected()},
            "constraints": ["N_all > 3 * N_local"],
        }
        stable = one_deme("population", constant("N_now"))
        return {
            "stable": {"title": "a constant size", "model": {"demography": stable}},
            "decline": {"title": "a decline or bottleneck", "constraints": ["3 * N_now < N_then"]},
            "growth": {"title": "growth", "constraints": ["N_now > 3 * N_then"]},
            "structure": Noted(structure, "immigrants' distant alleles can look like a decline"),
        }

    def with_one_rate(self) -> Noted:
        """Returns the study's own scenario with one known mutation rate, for the likelihood."""
        mutation = {k: v for k, v in self._markers.model["mutation"].items() if k != "rate_shape"}
        subject = "connected populations" if self._is_of_several else "a change of size"
        scenario = {
            "title": f"{subject} with one known mutation rate",
            "model": {"mutation": mutation},
            "priors": {"mu": self._markers.usual_rate},
        }
        why = "the likelihood cannot let rates differ, nor tell one from the sizes"
        return Noted(scenario, why)
