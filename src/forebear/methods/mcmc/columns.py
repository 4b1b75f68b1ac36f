"""Names for the columns of the tables of integers that a chain's kernels share."""

# Of `LocusGenes.genes`, where the alleles of any linked loci follow.
GENE_SAMPLE, FIRST_ALLELE = range(2)

# Of `Genealogy.indices`. All but ROOM, which is how many more migrations fit, are nodes. None from
# USED on has been taken yet, and NEXT_FREE heads a list of those that were given back.
ROOT, FIRST_COALESCENCE, FIRST_MIGRATION, USED, NEXT_FREE, ROOM = range(6)

# Of `Demography.counts`: how many segments there are, and the last with a firm recent end.
SEGMENTS, LAST_FIRM = range(2)
