"""Which simulator a set of sequence loci gets."""

from forebear.markers.sequences.simulation.alignments import SequenceSimulator
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.simulator import LociSimulator


def simulator(model: Coalescent, name: str) -> LociSimulator:
    """Returns the simulator of the model's set of loci `name`: msprime's if they recombine."""
    if not model.locus_sets[name].recombines:
        return SequenceSimulator(model, name)
    from forebear.markers.sequences.simulation import recombining  # msprime is slow to load

    return recombining.RecombiningSimulator(model, name)
