"""The gene tree of sequences in which every site has mutated once (Gusfield 1991).

Each node is a haplotype, sampled or not, and the branch above it holds the sites that arose there.
Node 0 is the root, and a parent comes before its children. If the ancestral sequence is unknown,
the commoner base of each site stands in for it, only to give the tree a top.
"""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from forebear.arrays import Ints
from forebear.data.options import option, some
from forebear.markers.sequences.container import Alignment
from forebear.markers.sequences.gametes import breaking_sites


@dataclass(frozen=True)
class GeneTree:
    """The haplotypes of one locus, as a tree whose branches hold the mutated sites."""

    name: str
    parents: Ints  # by node; -1 for the root
    sites: list[list[int]]  # by node, counted from 1
    copies: Ints  # (node, population)
    is_rooted: bool

    def _forms(self, without: int = 0) -> tuple[list[int], float]:
        """Returns a number for each node's subtree, and the log of the tree's symmetries.

        Subtrees that look alike have equal numbers, and a symmetry swaps such siblings. The node
        `without` is first cut from its parent.
        """
        known: dict[object, int] = {}
        children: list[list[tuple[int, int]]] = [[] for _ in self.sites]
        forms, swaps = [0] * len(children), 0.0
        for node in reversed(range(len(children))):
            form = (*self.copies[node], *sorted(children[node]))
            forms[node] = known.setdefault(form, len(known))
            swaps += sum(math.lgamma(n + 1) for n in Counter(children[node]).values())
            if node != without:
                children[self.parents[node]].append((len(self.sites[node]), forms[node]))
        return forms, swaps

    @property
    def log_orders(self) -> float:
        """The log of the number of orders of the genes that give this sample.

        It is the multinomial coefficient of each population's haplotypes, divided by the tree's
        symmetries, since sites are unlabelled.
        """
        orders = sum(math.lgamma(n + 1) for n in self.copies.sum(0).tolist())
        orders -= sum(math.lgamma(n + 1) for n in self.copies.ravel().tolist()) + self._forms()[1]
        if self.is_rooted:
            return orders
        for node in np.flatnonzero(self.parents == 0).tolist():
            forms = self._forms(without=node)[0]
            if forms[0] == forms[node]:  # the two halves can change places
                orders -= math.log(2)
        return orders


def infinite_sites_fault(locus: Alignment) -> str | None:
    """Returns why the locus breaks the infinite-sites model, with the cure; None if it fits."""
    breaking, fewest = ([str(site + 1) for site in each] for each in breaking_sites(locus))
    if not breaking:
        return None
    root = "" if locus.ancestral is None else ", with the ancestral sequence,"
    return (
        f"sites {some(breaking, 40)} of {locus.name}{root} cannot each have mutated once on one "
        f"tree; the fewest to remove are {some(fewest, 40)}, as {option('exclude_sites')} does if "
        "set to incompatible, or use a model such as hky with MCMC or ABC"
    )


def gene_tree(locus: Alignment) -> GeneTree:
    """Builds the gene tree of a locus, which must have no `infinite_sites_fault`."""
    sites = locus.variable_sites()
    bases = locus.bases[:, sites]
    if locus.ancestral is None:
        derived = bases != bases[0]
        derived ^= 2 * derived.sum(0) > len(bases)
    else:
        derived = bases != locus.ancestral[sites]
    clades: dict[bytes, list[int]] = {}
    for column in np.argsort(-derived.sum(0), kind="stable"):
        clades.setdefault(derived[:, column].tobytes(), []).append(int(sites[column]) + 1)
    parents = [-1]
    nodes = np.zeros(len(bases), dtype=np.int64)  # by sequence: the least clade so far that has it
    for node, clade in enumerate(clades, 1):
        members = np.frombuffer(clade, dtype=np.bool_)
        parents.append(int(nodes[members][0]))
        nodes[members] = node
    copies = np.stack([np.bincount(nodes[x], minlength=len(parents)) for x in locus.members()], 1)
    is_rooted = locus.ancestral is not None
    return GeneTree(locus.name, np.array(parents), [[], *clades.values()], copies, is_rooted)
