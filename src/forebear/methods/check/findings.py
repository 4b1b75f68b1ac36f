"""What a check finds. Each list is a table, and None is what could not be worked out."""

from dataclasses import dataclass

from forebear.cautions import Caution, Code


@dataclass
class LocusInPopulation:
    """One locus in one population."""

    population: str
    locus: str
    individuals: int
    alleles: int
    allelic_richness: float | None
    private_alleles: int | None
    observed_heterozygosity: float | None = None
    expected_heterozygosity: float | None = None
    fis: float | None = None
    hardy_weinberg_p: float | None = None
    mc_error: float | None = None
    p_corrected: float | None = None
    null_frequency: float | None = None


@dataclass
class PopulationCheck:
    """One population, over all loci."""

    population: str
    individuals: int
    allelic_richness: float | None
    private_alleles: int | None
    observed_heterozygosity: float | None
    fis: float | None
    hardy_weinberg_p: float | None
    p_corrected: float | None = None


@dataclass
class LocusCheck:
    """One locus, over all populations. `missing` is the share of its genes that are untyped."""

    locus: str
    missing: float
    fis: float | None
    null_frequency: float | None
    hardy_weinberg_p: float | None
    p_corrected: float | None = None


@dataclass
class Linkage:
    """The test of association between two loci."""

    locus: str
    other_locus: str
    p: float | None
    p_corrected: float | None = None


@dataclass
class PopulationPair:
    """The test of whether two populations differ."""

    population: str
    other_population: str
    fst: float | None
    p: float | None  # None if they share no typed locus
    p_corrected: float | None = None


@dataclass
class Duplicate:
    """Two individuals with the same genotype, or nearly."""

    individual: str
    population: str
    other: str
    other_population: str
    loci_compared: int
    loci_differing: int


@dataclass
class Relative:
    """Two close kin."""

    individual: str
    other: str
    population: str
    relatedness: float | None
    p_corrected: float
    family: int | None  # if both are in it


@dataclass
class Advice:
    advice: str
    needed: str = "no"  # yes, if something is wrong with the data as they stand
    code: Code | None = None  # if it is needed

    @classmethod
    def needed_for(cls, code: Code, advice: str) -> "Advice":
        """Returns advice that the user should follow, and that is also a warning with this code."""
        return cls(advice, "yes", code)


@dataclass
class CheckFindings:
    """Everything that a check finds. Each field is one table."""

    populations: list[PopulationCheck]
    loci: list[LocusCheck]
    samples: list[LocusInPopulation]
    linkage: list[Linkage]
    pairs: list[PopulationPair]
    duplicates: list[Duplicate]
    relatives: list[Relative]
    advice: list[Advice]

    def warnings(self) -> list[Caution]:
        """Returns the advice that is needed, as warnings."""
        return [Caution(each.code, each.advice) for each in self.advice if each.code]
