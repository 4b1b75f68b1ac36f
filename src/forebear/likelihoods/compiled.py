"""The arrays of a set of loci, for the two kinds of marker that have a likelihood."""

from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.microsatellites.simulation.compiled import CompiledMicrosatellites
from forebear.markers.sequences import SEQUENCES
from forebear.markers.sequences.simulation.compiled import CompiledSequences
from forebear.markers.shared.compiled import CompiledLoci
from forebear.markers.shared.locus_set import LocusSet

_BY_KIND = {MICROSATELLITES: CompiledMicrosatellites, SEQUENCES: CompiledSequences}


def compile_loci(loci: LocusSet) -> CompiledLoci:
    """Returns the arrays that kernels need for a set of microsatellite or sequence loci."""
    return _BY_KIND[loci.marker.name](loci)
