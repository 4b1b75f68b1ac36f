"""One small data set, written in every format."""

import numpy as np

LOCI = ["Aa.1", "Bb", "Cc"]
PEOPLE = [
    ("n1", "north", [(120, 124), (98, 102), (201, 204)]),
    ("n2", "north", [(120, 120), (0, 0), (204, 210)]),
    ("n3", "north", [(122, 126), (102, 106), (201, 201)]),
    ("s1", "south", [(124, 124), (98, 110), (207, 210)]),
    ("s2", "south", [(122, 128), (106, 106), (204, 207)]),
]
ALLELES = np.array([row for _, _, row in PEOPLE], dtype=float).swapaxes(0, 1)
ALLELES[ALLELES == 0] = np.nan


def _rows(write):
    """The lines of the first population, and of the second."""
    lines = [write(*person) + "\n" for person in PEOPLE]
    return "".join(lines[:3]), "".join(lines[3:])


def _packed(row):
    return " ".join(f"{a:03}{b:03}" for a, b in row)


def _flat(row, gap, untyped="0"):
    return gap.join(str(size or untyped) for pair in row for size in pair)


def _copy(row, copy, untyped):
    return " ".join(str(pair[copy] or untyped) for pair in row)


def _number(home):
    return 1 if home == "north" else 2


FILES = {
    "genepop": "Two samples\nAa.1\nBb\nCc\nPop\n{}Pop\n{}".format(
        *_rows(lambda name, _, row: f"{name} , {_packed(row)}")
    ),
    "fstat": "2 3 210 3\nAa.1\nBb\nCc\n{}{}".format(
        *_rows(lambda _, home, row: f"{_number(home)} {_packed(row)}")
    ),
    "genetix": (
        "3\n2\nAa.1\n5 120 122 124 126 128\nBb\n4 098 102 106 110\nCc\n4 201 204 207 210\n"
        "north\n3\n{}south\n2\n{}"
    ).format(*_rows(lambda name, _, row: f"{name:>10} {_packed(row)}")),
    "structure": "Aa.1 Bb Cc\n{}{}".format(
        *_rows(lambda name, home, row: f"{name} {_number(home)} {_flat(row, ' ', '-9')}")
    ),
    "structure two rows": "{}{}".format(
        *_rows(
            lambda name, home, row: "\n".join(
                f"{name} {_number(home)} {_copy(row, copy, '-9')}" for copy in (0, 1)
            )
        )
    ),
    "genalex": "3,5,2,3,2,,,\nTwo samples,,,north,south,,,\nInd,Pop,Aa.1,,Bb,,Cc,\n{}{}".format(
        *_rows(lambda name, home, row: f"{name},{home},{_flat(row, ',')}")
    ),
    "arlequin": (
        '[Profile]\nTitle="Two #1"\nNbSamples=2\nDataType=MICROSAT # sizes\nGenotypicData=1\n'
        '[Data]\n[[Samples]]\nSampleName="north"\nSampleSize=3\nSampleData={{\n{}}}\n'
        'SampleName="south"\nSampleSize=2\nSampleData=\n{{\n{}}}\n'
    ).format(*_rows(lambda name, _, row: f"{name} 1 {_copy(row, 0, '?')}\n {_copy(row, 1, '?')}")),
    "migrate": "2 3 . Two samples\n3 north\n{}2 south\n{}".format(
        *_rows(
            lambda name, _, row: f"{name:10}" + " ".join(f"{a or '?'}.{b or '?'}" for a, b in row)
        )
    ),
    "table": "id,pop,Aa.1,Bb,Cc\n{}{}".format(
        *_rows(lambda name, home, row: ",".join([name, home, *(f"{a}/{b}" for a, b in row)]))
    ),
    "table two columns": "id\tpop\tAa.1_1\tAa.1_2\tBb_1\tBb_2\tCc_1\tCc_2\n{}{}".format(
        *_rows(lambda name, home, row: "\t".join([name, home, _flat(row, "\t", "NA")]))
    ),
}
MSVAR = "2\n3\n4 1 5\n0 2 3\n2\n6 2\n7 8\n"
HAPLOTYPES = (
    "Population,DYS19,DYS385,DYS458,Count\n"
    "Oslo,14,11-14,17.2,3\nOslo,15,14,16,1\nBergen,14,13.2-11,,2\nBergen,16,12-15,18,1\n"
)
# Two individuals at two loci, in the other formats.
OTHER_FILES = {
    "convert": "t\nnpops = 1\nnloci = 2\nA B\npop = p\nx 12 14 20 21\ny 12 12 22 23\n",
    "spagedi": "2,0,0,2,2,2\n0\nInd,A,B\nx,1214,2021\ny,1212,2223\nEND\n",
    "msa": "2\n,,,80\n,,,A,,B\np,d,1,12,14,20,21\np,d,1,12,12,22,23\n",
    "long": "Sample,Marker,Allele 1,Allele 2\nx,A,12,14\nx,B,20,21\ny,A,12,12\ny,B,22,23\n",
    "ima": "t\n2\np q\n(0,1):2\n2\nA 1 1 1 S 1\nx 12\ny 14\nB 1 1 1 S 1\nx 20\ny 21\n",
}
