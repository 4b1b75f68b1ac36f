"""DIYABC's microsatellites: which they are in the data, how they mutate, and their statistics."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from forebear.data.inheritance import TAGS, Inheritance
from forebear.data.options import some
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.statistics import names as listed
from forebear.starting.diyabc.header import DeclaredLocus, Header, Statistic
from forebear.starting.diyabc.parameters import LEAST_SHAPE, is_usable, prior_of

# The study's key and the start of its refinements, the header's two lines, and DIYABC's names.
_VARYING = (
    ("rate", "rate", "MEANMU", "GAMMU", "µmic"),
    ("p", "p", "MEANP", "GAMP", "pmic"),
    ("indel_rate", "indel", "MEANSNI", "GAMSNI", "snimic"),
)
_LARGEST_BOUND = 0.999


class Groups(NamedTuple):
    """What a study says of one kind of marker."""

    settings: dict[str, dict[str, Any]]  # by group; those of the model's own loci are under ""
    compared: list[str]  # the statistics that the project chose
    computed: int  # how many statistics those settings give, which may be more


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def one_or_each(values: dict[str, int]) -> int | dict[str, int]:
    """Returns the one value that all loci share, or else the value of each."""
    return next(iter(values.values())) if len(set(values.values())) == 1 else values


def all_statistics(header: Header, group: int) -> str:
    """Returns the sentence that says why a group is given every statistic."""
    why = "has no statistic left"
    if header.has_placeholder_statistics:
        why = "has the one statistic that DIYABC-RF writes as a placeholder"
    return f"Group G{group} {why}, so all of DIYABC's that are known here are used."


class MicrosatelliteLoci:
    """A project's microsatellites, matched to the data.

    `differences` has a sentence for each departure from the project. It and `priors` are complete
    only once `settings` has been called.
    """

    def __init__(self, header: Header, data: Genotypes) -> None:
        self._header = header
        self.differences: list[str] = []
        self.priors: dict[str, Any] = {}
        self.used = self._used(self._matched(data))
        self.parts = self._parts(data)

    def _matched(self, data: Genotypes) -> dict[str, DeclaredLocus]:
        """Returns the header's locus for each of the data's: by name if possible, or by order.

        DIYABC itself goes by their order alone.
        """
        declared = [each for each in self._header.loci if not each.is_sequence]
        named = {_plain(each.name): each for each in declared}
        if len(named) == len(declared) and all(_plain(name) in named for name in data.loci):
            found = {name: named[_plain(name)] for name in data.loci}
            if absent := [each.name for each in declared if each not in found.values()]:
                self.differences.append(f"Not in the data as they were read: {some(absent)}.")
            return found
        if len(declared) != len(data.loci):
            raise self._header.data_file.error(
                f"the project has {len(declared)} microsatellites, and the data have "
                f"{len(data.loci)}, under other names; give the project's own file with --data"
            )
        self.differences.append(
            "The data's loci have other names, and were matched by their order."
        )
        return dict(zip(data.loci, declared, strict=True))

    def _used(self, loci: dict[str, DeclaredLocus]) -> dict[str, DeclaredLocus]:
        header = self._header
        used = {
            name: locus
            for name, locus in loci.items()
            if locus.group in header.mutation.keys() - header.substitutions.keys()
            and header.statistics.get(locus.group)
        }
        if not used:
            fault = "no microsatellite is in a group with priors and statistics"
            raise header.data_file.error(f"{fault}; choose some in DIYABC")
        if others := [name for name in loci if name not in used]:
            self.differences.append(f"In no group with statistics, so left out: {some(others)}.")
        return used

    def _parts(self, data: Genotypes) -> dict[str, tuple[int, Inheritance, list[str]]]:
        """Splits the groups by inheritance. Returns each part's group, inheritance and loci.

        The first autosomal part is the model's own, and is labelled "".
        """
        members: dict[tuple[int, Inheritance], list[str]] = {}
        for name, locus in self.used.items():
            ploidy = data.ploidy[data.loci.index(name)]
            kind = TAGS.get(locus.tag) or data.inheritance.get(name, "autosomal")
            kind = "x" if (kind, ploidy) == ("haploid", 2) else kind  # haplodiploid
            members.setdefault((locus.group, kind), []).append(name)
        own = min((key for key in members if key[1] == "autosomal"), default=None)
        groups, parts = [group for group, _ in members], {}
        for (group, kind), names in sorted(members.items()):
            label = f"G{group}-{kind}" if groups.count(group) > 1 else f"G{group}"
            parts["" if (group, kind) == own else label] = group, kind, names
        for group in sorted({group for group in groups if groups.count(group) > 1}):
            self.differences.append(
                f"Group G{group} has loci of several kinds of inheritance. They share its priors, "
                "but each kind has statistics of its own."
            )
        return parts

    def _parameter(self, usual: str, group: int) -> str:
        """Returns the name of a group's mean, if possible as the header's last line spells it."""
        spelt = f"mumic_{group}" if usual == "µmic" else ""
        name = spelt if spelt in self._header.columns else f"{usual}_{group}"
        return name if is_usable(name) and name not in self._header.priors else f"mean_{name}"

    def _mutation(self, group: int, names: list[str]) -> dict[str, Any]:
        """Returns the mutation model of these loci of a group, and adds its priors."""
        laws = self._header.mutation[group]
        found: dict[str, Any] = {"model": "gsm"}
        several = sum(each.group == group for each in self._header.loci) > 1
        for key, stem, of_mean, of_locus, usual in _VARYING:
            mean, over_loci = prior_of(laws[of_mean]), laws[of_locus]
            varies = several and over_loci.spread > LEAST_SHAPE
            if varies and over_loci.kind != "GA":
                raise over_loci.line.error("loci vary around their mean by a gamma law; write GA")
            if varies and over_loci.low == over_loci.high:
                mean, varies = over_loci.low, False
            if isinstance(mean, dict):
                self.priors[name := self._parameter(usual, group)] = mean
                found[key] = name
            elif mean or key != "indel_rate":
                found[key] = mean
            if varies and mean:
                found[f"{stem}_shape"] = over_loci.spread
                found[f"{stem}_bounds"] = [over_loci.low, min(over_loci.high, _LARGEST_BOUND)]
        ranges = one_or_each({name: self.used[name].range for name in names})
        return found | {"range": ranges, "range_ends": "stop"}

    def _kind(self, statistic: Statistic, samples: int) -> str | None:
        """Returns our name for a statistic, or None if it is unknown, and checks its samples."""
        if not (kind := listed.DIYABC.get(statistic.code)):
            unknown = f"The statistic {statistic.code} is unknown here, and is left out."
            if unknown not in self.differences:
                self.differences.append(unknown)
            return None
        needed = listed.samples_needed(kind)
        if len(set(statistic.samples) & set(range(1, samples + 1))) != needed:
            fault = f"{statistic.code} takes {needed} of the samples 1 to {samples} at a time"
            raise statistic.line.error(f"{fault}; mend the numbers")
        return kind

    def _statistics(self, group: int, samples: Sequence[str]) -> dict[str, str]:
        """Returns the kind of each statistic that a group lists, by its full name."""
        found = {}
        for each in self._header.statistics[group]:
            if kind := self._kind(each, len(samples)):
                # The order of an admixed sample's parents only turns a share r into 1 − r.
                fixed = 2 if kind in listed.PER_ORDERED_PAIR else 1 if kind == "admixture" else 0
                members = [*each.samples[:fixed], *sorted(each.samples[fixed:])]
                named = [samples[number - 1] for number in members] if samples[1:] else []
                found[".".join([kind, *named])] = kind
        return found

    def settings(self, samples: list[str]) -> Groups:
        """Returns each part's settings and statistics, given the names of the samples."""
        settings, chosen, computed = {}, list[str](), 0
        for label, (group, inheritance, names) in self.parts.items():
            statistics = self._statistics(group, samples)
            kinds = list(dict.fromkeys(statistics.values()))
            if takes_all := self._header.has_placeholder_statistics or not kinds:
                said = all_statistics(self._header, group)
                if said not in self.differences:
                    self.differences.append(said)
                known = listed.DIYABC.values()
                kinds = [kind for kind in known if listed.samples_needed(kind) <= len(samples)]
                statistics = dict.fromkeys(listed.statistic_names(kinds, samples), "")
            settings[label] = ({"loci": names} if label else {}) | {
                "inheritance": inheritance,
                "mutation": self._mutation(group, names),
                "summaries": "diyabc" if takes_all else kinds,
            }
            chosen += [f"{label}.{name}" if label else name for name in statistics]
            computed += len(listed.statistic_names(kinds, samples))
        return Groups(settings, chosen, computed)
