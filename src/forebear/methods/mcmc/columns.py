"""Names for the columns of the tables of integers that a chain's kernels share.

A time, size, rate or share in a `Structure` is not a value, but a position in a draw's numbers.
A *mass migration* moves a share of a deme's lineages at one time: a pulse, or the deme's origin.
Each of its sources is an *ancestry*.
"""

# Of an ancestry's `Structure`.
EPOCH_DEME, EPOCH_START, EPOCH_END, EPOCH_START_SIZE = range(4)  # of `epochs`
FLOW_DEME, FLOW_SOURCE, FLOW_RATE, FLOW_START, FLOW_END = range(5)  # of `flows`
MASS_DEME, MASS_TIME, FIRST_ANCESTRY, END_ANCESTRY, IS_ORIGIN = range(5)  # of `mass_migrations`
SOURCE, SHARE = range(2)  # of `ancestries`
SAMPLE_DEME, SAMPLE_TIME = range(2)  # of `samples`

# Of `LocusGenes.genes`, where the alleles of any linked loci follow.
GENE_SAMPLE, FIRST_ALLELE = range(2)

# Of `Genealogy.indices`. All but ROOM, which is how many more migrations fit, are nodes. None from
# USED on has been taken yet, and NEXT_FREE heads a list of those that were given back.
ROOT, FIRST_COALESCENCE, FIRST_MIGRATION, USED, NEXT_FREE, ROOM = range(6)

# Of `Demography.counts`: how many segments there are, and the last with a firm recent end.
SEGMENTS, LAST_FIRM = range(2)
