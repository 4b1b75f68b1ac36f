"""One small alignment, written in every format."""

ROWS = {"n_1": "ACGTACGTAC-T", "n_2": "ACGTACCTACGT", "s_1": "ATGTACCTANGT", "s_2": "ATGTRCCTACGA"}


def lines(form, names=ROWS):
    return "".join(form.format(name=name, text=ROWS[name]) + "\n" for name in names)


NORTH, SOUTH = list(ROWS)[:2], list(ROWS)[2:]
FASTA = lines(">{name}\n{text}")
NEXUS = (
    "#NEXUS\n[a comment; with Pop in it]\nbegin data;\ndimensions ntax=4 nchar=12;\n"
    f"format datatype=dna missing=? gap=-;\nmatrix\n{lines('{name} {text}')};\nend;\n"
)
ARLEQUIN = "[Profile]\nNbSamples=2\nDataType=DNA\nGenotypicData=0\n[Data]\n[[Samples]]\n" + "".join(
    f'SampleName="{x[0][0]}"\nSampleSize=2\nSampleData={{\n{lines("{name} 1 {text}", x)}}}\n'
    for x in (NORTH, SOUTH)
)
BY_POPULATION = "".join(f"2 {x[0][0]}\n" + lines("{name:<10}{text}", x) for x in (NORTH, SOUTH))
PLAIN = {
    "fasta": FASTA,
    "wrapped, lower-case RNA": "; a comment\n"
    + "".join(f"> {k} a mouse\n{v[:5]}\n\n{v[5:]}\n" for k, v in ROWS.items())
    .lower()
    .replace("t", "u"),
    "relaxed phylip": " 4 12\n" + lines("{name}  {text}"),
    "interleaved phylip": "4 12\n"
    + "".join(f"{k:<10}{v[:6]}\n" for k, v in ROWS.items())
    + "\n"
    + "".join(f"{v[6:]}\n" for v in ROWS.values()),
    "dots": "4 12\n" + lines("{name} {text}").replace("n_2 ACGT", "n_2 ...."),
    "clustal": "CLUSTAL W (1.83) multiple sequence alignment\n\n\n" + lines("{name:<16}{text}"),
    "nexus": NEXUS + "begin trees;\ntree one = [&U] (n_1,n_2,(s_1,s_2));\nend;\n",
    "mega": "#MEGA\n!Title mice;\n!Format DataType=DNA NSeqs=4;\n" + lines("#{name}\n{text}"),
    "ldhat": "4 12 1\n" + FASTA,
    "ldhat under a comment": "# mice\n4 12 1\n" + FASTA,
    "fasta under a comment": "# mice\n" + FASTA,
    "phylip from a spreadsheet": "# mice\n4 12,,\n" + lines("{name}  {text},,\n,,"),
    "phylip as in PAML": "4 12\n\n" + lines("{name}\n{text}"),
    "nexus with braces": "[mice]\n" + NEXUS.replace("GTR", "GT{AG}"),
}
WITH_POPULATIONS = {
    "nexus sets": NEXUS + "begin sets;\ntaxset n = 1-2;\ntaxset s = s_1 s_2;\nend;\n",
    "nexus traits": NEXUS
    + "begin traits;\ndimensions ntraits=2;\ntraitlabels n s;\nmatrix\nn_1 1,0\nn_2 1,0\n"
    "s_1 0,1\ns_2 0,1\n;\nend;\n",
    "nexus geotags": NEXUS
    + "begin geotags;\nclustlabels n s;\nmatrix\nn_1 5.1,3.2,1,1\nn_2 5.1,3.2,1,1\n"
    "s_1 4.7,3.2,1,2\ns_2 4.7,3.2,1,2\n;\nend;\n",
    "mega with groups": "#MEGA\n" + "".join(f"#{k}_{{{k[0]}}} {v}\n" for k, v in ROWS.items()),
    "arlequin": ARLEQUIN,
    "arlequin with a separator": ARLEQUIN.replace("[Data]", "LocusSeparator='/'\n[Data]").replace(
        " ACG", " A/C/G/"
    ),
    "migrate": "2 1 a title\n12\n" + BY_POPULATION,
    "migrate in brackets": "2 1\n(s12)\n" + BY_POPULATION,
    "ima": "a title\n2\nn s\n(0,1):2\n1\nmt 2 2 12 H 0.25\n" + lines("{name:<10}{text}"),
    "diyabc": "a title <NM=1NF>\nmt <M>\n"
    + "".join("POP\n" + lines("{name} , <[{text}]>", x) for x in (NORTH, SOUTH)),
}
