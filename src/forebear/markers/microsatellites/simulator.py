"""Which simulator a set of microsatellites gets."""

from forebear.markers.microsatellites.simulation.genotypes import MicrosatelliteSimulator
from forebear.markers.microsatellites.simulation.hierarchy import HierarchicalSimulator
from forebear.markers.shared.coalescent import Coalescent


def simulator(model: Coalescent, name: str) -> MicrosatelliteSimulator:
    """Returns the simulator of the named set of loci. The model's own set has an empty name."""
    if model.between_loci:  # it then has no groups
        return HierarchicalSimulator(model)
    return MicrosatelliteSimulator(model, name)
