"""The smallest use of this folder's kernels, which compiles them."""

import numpy as np

from forebear.data.frequencies import Haplotypes
from forebear.likelihoods.loci import LocusGenes
from forebear.markers.sequences.gene_tree import gene_tree
from forebear.markers.sequences.stored import as_alignment
from forebear.markers.shared.smallest import smallest_model
from forebear.methods.likelihood.estimate import estimate


def microsatellites() -> None:
    locus = LocusGenes("locus", np.array([[0, 0], [1, 1]]))
    estimate(smallest_model("smm"), {"N": 100}, [locus], "auto", 2, 1)


def sequences() -> None:
    tree = gene_tree(as_alignment(Haplotypes("locus", "", ["AC", "AT"], [[1, 0], [0, 1]], None)))
    estimate(smallest_model("infinite-sites"), {"N": 100}, [tree], "auto", 2, 1)
