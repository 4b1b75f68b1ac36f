"""DIYABC's groups of sequence loci: which they are in the data, and how they mutate."""

from typing import Any

from forebear.data.inheritance import TAGS, Inheritance
from forebear.data.options import some
from forebear.markers.sequences.container import Sequences
from forebear.markers.sequences.statistics import names as listed
from forebear.starting.diyabc.header import Header
from forebear.starting.diyabc.loci import all_statistics
from forebear.starting.diyabc.parameters import LEAST_SHAPE, prior_of

_MODELS = {"JK": "jc69", "K2P": "k2p", "HKY": "hky", "TN": "tn93"}
# The study's key, the header's line, DIYABC's name, and the models that have it.
_MEANS = (
    ("rate", "MEANMU", "µseq", tuple(_MODELS)),
    ("kappa", "MEANK1", "k1seq", ("K2P", "HKY", "TN")),
    ("pyrimidine_kappa", "MEANK2", "k2seq", ("TN",)),
)


class SequenceLoci:
    def __init__(self, header: Header, data: Sequences | None) -> None:
        self._header, self.differences, self.priors = header, list[str](), dict[str, Any]()
        stated = [each for each in header.loci if each.is_sequence]
        names = [each.name for each in data.loci] if data else []
        self.members: dict[tuple[int, Inheritance], list[str]] = {}
        if len(stated) != len(names):
            listed_here = some([each.name for each in stated]) or "none"
            self.differences.append(
                f"The data have {len(names)} sequence loci, and the project {listed_here}; all are "
                "left out."
            )
            return
        for locus, own in zip(stated, data.loci if data else [], strict=True):  # as DIYABC goes
            if locus.group in header.substitutions and header.statistics.get(locus.group):
                kind = TAGS.get(locus.tag) or own.inheritance or "autosomal"
                self.members.setdefault((locus.group, kind), []).append(own.name)
            else:
                self.differences.append(f"In no group with statistics, so left out: {own.name}.")

    def _mutation(self, group: int, count: int) -> dict[str, Any]:
        laws, (model, invariant, shape) = (
            self._header.mutation[group],
            self._header.substitutions[group],
        )
        found: dict[str, Any] = {"model": _MODELS[model]}
        for key, line, usual, models in _MEANS:
            if model in models and isinstance(mean := prior_of(laws[line]), dict):
                found[key], self.priors[f"{usual}_{group}"] = f"{usual}_{group}", mean
            elif model in models:
                found[key] = mean
        for key, line in (("rate", "GAMMU"), ("kappa", "GAMK1")):
            if (
                key in found
                and count > 1
                and (own := laws[line]).spread > LEAST_SHAPE
                and own.low < own.high
            ):
                found |= {f"{key}_shape": own.spread, f"{key}_bounds": [own.low, own.high]}
        return found | {
            k: v for k, v in (("site_shape", shape), ("invariant", invariant / 100)) if v
        }

    def settings(self, samples: list[str]) -> tuple[dict[str, dict[str, Any]], list[str], int]:
        """Of each group; the statistics to compare; and how many are computed."""
        settings, chosen, computed = {}, list[str](), 0
        groups = [group for group, _ in self.members]
        for (group, inheritance), names in self.members.items():
            label, kinds = f"G{group}" + f"-{inheritance}" * (groups.count(group) > 1), []
            is_placeholder = self._header.has_placeholder_statistics
            for each in [] if is_placeholder else self._header.statistics[group]:
                kind = listed.DIYABC.get(each.code)
                if not kind or listed.samples_needed(kind) > len(samples):
                    unknown = f"The statistic {each.code} is not known here, and is left out."
                    self.differences += [unknown] * (unknown not in self.differences)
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
        return settings, chosen, computed
