"""DIYABC's groups of sequence loci: which they are in the data, and how they mutate."""

from typing import Any

from forebear.data.inheritance import TAGS, Inheritance
from forebear.data.options import some
from forebear.markers.sequences.container import Sequences
from forebear.markers.sequences.statistics import names as listed
from forebear.starting.diyabc.header import Header
from forebear.starting.diyabc.loci import Groups, all_statistics
from forebear.starting.diyabc.parameters import LEAST_SHAPE, prior_of

_MODELS = {"JK": "jc69", "K2P": "k2p", "HKY": "hky", "TN": "tn93"}
# The study's key, the header's line, DIYABC's name, and the models that have it.
_MEANS = (
    ("rate", "MEANMU", "µseq", tuple(_MODELS)),
    ("kappa", "MEANK1", "k1seq", ("K2P", "HKY", "TN")),
    ("pyrimidine_kappa", "MEANK2", "k2seq", ("TN",)),
)


class SequenceLoci:
    """A project's sequence loci, matched to the data by their order, as DIYABC does.

    `differences` has a sentence for each departure from the project. It and `priors` are complete
    only once `settings` has been called.
    """

    def __init__(self, header: Header, data: Sequences | None) -> None:
        self._header = header
        self.differences: list[str] = []
        self.priors: dict[str, Any] = {}
        stated = [each for each in header.loci if each.is_sequence]
        loci = data.loci if data else []
        self.members: dict[tuple[int, Inheritance], list[str]] = {}
        if len(stated) != len(loci):
            declared = some([each.name for each in stated]) or "none"
            counts = f"The data have {len(loci)} sequence loci, and the project {declared}"
            self.differences.append(f"{counts}; all are left out.")
            return
        for locus, read in zip(stated, loci, strict=True):
            if locus.group in header.substitutions and header.statistics.get(locus.group):
                kind = TAGS.get(locus.tag) or read.inheritance or "autosomal"
                self.members.setdefault((locus.group, kind), []).append(read.name)
            else:
                self.differences.append(f"In no group with statistics, so left out: {read.name}.")

    def _mutation(self, group: int, count: int) -> dict[str, Any]:
        """Returns the mutation model of `count` loci of a group, and adds its priors."""
        laws = self._header.mutation[group]
        sites = self._header.substitutions[group]
        found: dict[str, Any] = {"model": _MODELS[sites.name]}
        for key, line, usual, models in _MEANS:
            if sites.name in models:
                found[key] = mean = prior_of(laws[line])
                if isinstance(mean, dict):
                    found[key] = f"{usual}_{group}"
                    self.priors[found[key]] = mean
        for key, law in (("rate", laws["GAMMU"]), ("kappa", laws["GAMK1"])):
            if key in found and count > 1 and law.spread > LEAST_SHAPE and law.low < law.high:
                found |= {f"{key}_shape": law.spread, f"{key}_bounds": [law.low, law.high]}
        over_sites = {"site_shape": sites.gamma_shape, "invariant": sites.percent_invariant / 100}
        return found | {key: value for key, value in over_sites.items() if value}

    def settings(self, samples: list[str]) -> Groups:
        """Returns each group's settings and statistics, given the names of the samples."""
        settings, chosen, computed = {}, list[str](), 0
        groups = [group for group, _ in self.members]
        for (group, inheritance), names in self.members.items():
            label = f"G{group}-{inheritance}" if groups.count(group) > 1 else f"G{group}"
            is_placeholder = self._header.has_placeholder_statistics
            stated = [] if is_placeholder else self._header.statistics[group]
            kinds = []
            for each in stated:
                kind = listed.DIYABC.get(each.code)
                if not kind or listed.samples_needed(kind) > len(samples):
                    reason = "needs more samples" if kind else "is not known here"
                    unknown = f"The statistic {each.code} {reason}, and is left out."
                    if unknown not in self.differences:
                        self.differences.append(unknown)
                    continue
                own = tuple(sorted(number - 1 for number in each.samples))
                if own not in listed.members(kind, len(samples)):
                    raise each.line.error(f"{each.code} has no such samples; mend the numbers")
                kinds.append(kind)
                chosen.append(".".join([label, kind, *(samples[n] for n in own if samples[1:])]))
            if not kinds:
                self.differences.append(all_statistics(self._header, group))
                kinds = listed.expand(["diyabc"], len(samples))
                chosen += [f"{label}.{name}" for name in listed.statistic_names(kinds, samples)]
            settings[label] = {
                "loci": names,
                "inheritance": inheritance,
                "mutation": self._mutation(group, len(names)),
                "summaries": list(dict.fromkeys(kinds)),
            }
            computed += len(listed.statistic_names(dict.fromkeys(kinds), samples))
        return Groups(settings, chosen, computed)
