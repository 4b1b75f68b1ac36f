"""Individuals that are no independent draws from their population: duplicates, and close kin.

    duplicates   one genotype twice       relatives   pairs as alike as full sibs, and families
    genes        the loci that are used   search      both, over a whole data set
    thinning     keeping one of each      warnings    what every method says of them

All of it is plain NumPy, so that no command has to compile a kernel to look.
"""
