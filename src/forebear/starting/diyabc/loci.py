"""DIYABC's microsatellites: which they are in the data, how they mutate, and their statistics."""

import re
from collections.abc import Sequence
from typing import Any

from forebear.data.inheritance import TAGS, Inheritance
from forebear.data.options import some
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.statistics.names import (
    DIYABC,
    PER_ORDERED_PAIR,
    samples_needed,
    statistic_names,
)
from forebear.starting.diyabc.header import DeclaredLocus, Header, Statistic
from forebear.starting.diyabc.parameters import LEAST_SHAPE, is_usable, prior_of

# The study's key and the start of its refinements, the header's two lines, and DIYABC's names.
_VARYING = (
    ("rate", "rate", "MEANMU", "GAMMU", "µmic"),
    ("p", "p", "MEANP", "GAMP", "pmic"),
    ("indel_rate", "indel", "MEANSNI", "GAMSNI", "snimic"),
)
_LARGEST_BOUND = 0.999


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def one_or_each(values: dict[str, int]) -> int | dict[str, int]:
    return next(iter(values.values())) if len(set(values.values())) == 1 else values


def all_statistics(header: Header, group: int) -> str:
    """The sentence that says why a group is given every statistic."""
    why = (
        "has the one statistic that DIYABC-RF writes as a placeholder"
        if header.has_placeholder_statistics
        else "has no statistic left"
    )
    return f"Group G{group} {why}, so all of DIYABC's that are known here are used."


class Loci:
    def __init__(self, header: Header, data: Genotypes) -> None:
        self._header = header
        self.differences: list[str] = []
        self.priors: dict[str, Any] = {}
        self.used = self._used(self._matched(data))
        self.parts = self._parts(data)

    def _matched(self, data: Genotypes) -> dict[str, DeclaredLocus]:
        """By the data's names. DIYABC itself goes by their order alone."""
        listed = [each for each in self._header.loci if not each.is_sequence]
        named = {_plain(each.name): each for each in listed}
        if len(named) == len(listed) and all(_plain(name) in named for name in data.loci):
            found = {name: named[_plain(name)] for name in data.loci}
            if absent := [each.name for each in listed if each not in found.values()]:
                self.differences.append(f"Not in the data as they were read: {some(absent)}.")
            return found
        if len(listed) != len(data.loci):
            raise self._header.data_file.error(
                f"the project has {len(listed)} microsatellites, and the data have "
                f"{len(data.loci)}, under other names; give the project's own file with --data"
            )
        self.differences.append(
            "The data's loci have other names, and were matched by their order."
        )
        return dict(zip(data.loci, listed, strict=True))

    def _used(self, loci: dict[str, DeclaredLocus]) -> dict[str, DeclaredLocus]:
        header = self._header
        used = {
            name: locus
            for name, locus in loci.items()
            if locus.group in header.mutation.keys() - header.substitutions.keys()
            and header.statistics.get(locus.group)
        }
        if not used:
            raise header.data_file.error(
                "no microsatellite is in a group with priors and statistics; choose some in DIYABC"
            )
        if others := [name for name in loci if name not in used]:
            self.differences.append(f"In no group with statistics, so left out: {some(others)}.")
        return used

    def _parts(self, data: Genotypes) -> dict[str, tuple[int, Inheritance, list[str]]]:
        """The first autosomal group is the model's own, under "". A part has one inheritance."""
        members: dict[tuple[int, Inheritance], list[str]] = {}
        for (name, locus), ploidy in zip(self.used.items(), self._ploidies(data), strict=True):
            kind = TAGS.get(locus.tag) or data.inheritance.get(name, "autosomal")
            kind = "x" if (kind, ploidy) == ("haploid", 2) else kind  # haplodiploid
            members.setdefault((locus.group, kind), []).append(name)
        own = min((key for key in members if key[1] == "autosomal"), default=None)
        groups, parts = [group for group, _ in members], {}
        for (group, kind), names in sorted(members.items()):
            label = f"G{group}" + f"-{kind}" * (groups.count(group) > 1)
            parts["" if (group, kind) == own else label] = group, kind, names
        for group in sorted({group for group in groups if groups.count(group) > 1}):
            self.differences.append(
                f"Group G{group} has loci of several kinds of inheritance. They share its priors, "
                "but each kind has statistics of its own."
            )
        return parts

    def _ploidies(self, data: Genotypes) -> list[int]:
        return [data.ploidy[data.loci.index(name)] for name in self.used]

    def _parameter(self, usual: str, group: int) -> str:
        """As the header's last line spells it."""
        spelt = f"mumic_{group}" if usual == "µmic" else ""
        name = spelt if spelt in self._header.columns else f"{usual}_{group}"
        return name if is_usable(name) and name not in self._header.priors else f"mean_{name}"

    def _mutation(self, group: int, names: list[str]) -> dict[str, Any]:
        laws, found = self._header.mutation[group], dict[str, Any](model="gsm")
        several = sum(each.group == group for each in self._header.loci) > 1
        for key, stem, of_mean, of_locus, usual in _VARYING:
            mean, own = prior_of(laws[of_mean]), laws[of_locus]
            varies = several and own.spread > LEAST_SHAPE
            if varies and own.kind != "GA":
                raise own.line.error("loci vary around their mean by a gamma law; write GA")
            if varies and own.low == own.high:
                mean, varies = own.low, False
            if isinstance(mean, dict):
                self.priors[name := self._parameter(usual, group)] = mean
                found[key] = name
            elif mean or key != "indel_rate":
                found[key] = mean
            if varies and mean:
                found[f"{stem}_shape"] = own.spread
                found[f"{stem}_bounds"] = [own.low, min(own.high, _LARGEST_BOUND)]
        ranges = one_or_each({name: self.used[name].range for name in names})
        return found | {"range": ranges, "range_ends": "stop"}

    def _kind(self, statistic: Statistic, samples: int) -> str | None:
        if not (kind := DIYABC.get(statistic.code)):
            unknown = f"The statistic {statistic.code} is unknown here, and is left out."
            self.differences += [unknown] * (unknown not in self.differences)
        elif len(set(statistic.samples) & set(range(1, samples + 1))) != samples_needed(kind):
            raise statistic.line.error(
                f"{statistic.code} takes {samples_needed(kind)} of the samples 1 to {samples} at "
                "a time; mend the numbers"
            )
        return kind

    def _statistics(self, group: int, samples: Sequence[str]) -> dict[str, str]:
        """The kind of each, by its name."""
        found = {}
        for each in self._header.statistics[group]:
            if kind := self._kind(each, len(samples)):
                # The order of an admixed sample's parents only turns a share r into 1 − r.
                fixed = 2 if kind in PER_ORDERED_PAIR else int(kind == "admixture")
                members = [*each.samples[:fixed], *sorted(each.samples[fixed:])]
                named = [samples[number - 1] for number in members] if samples[1:] else []
                found[".".join([kind, *named])] = kind
        return found

    def settings(self, samples: list[str]) -> tuple[dict[str, dict[str, Any]], list[str], int]:
        """Of each part; the statistics to compare; and how many are computed."""
        settings, chosen, computed = {}, list[str](), 0
        for label, (group, inheritance, names) in self.parts.items():
            statistics = self._statistics(group, samples)
            kinds = list(dict.fromkeys(statistics.values()))
            if takes_all := self._header.has_placeholder_statistics or not kinds:
                said = all_statistics(self._header, group)
                self.differences += [said] * (said not in self.differences)
                kinds = [x for x in DIYABC.values() if samples_needed(x) <= len(samples)]
                statistics = dict.fromkeys(statistic_names(kinds, samples), "")
            settings[label] = ({"loci": names} if label else {}) | {
                "inheritance": inheritance,
                "mutation": self._mutation(group, names),
                "summaries": "diyabc" if takes_all else kinds,
            }
            chosen += [f"{label}.{name}" if label else name for name in statistics]
            computed += len(statistic_names(kinds, samples))
        return settings, chosen, computed
