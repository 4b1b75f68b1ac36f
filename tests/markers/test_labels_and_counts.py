"""Invented files with labels and counts where other programs put them, and files that mislead."""

import json
from pathlib import Path

import msprime
import numpy as np
import openpyxl
import pytest
from support.stats import assert_mean
from support.studies import ROOT, pattern

import forebear
from forebear.cautions import Code
from forebear.data.haplotypes import chance_of_no_repeat
from forebear.data.options import ReadOptions
from forebear.errors import ForebearError
from forebear.markers.microsatellites.ladder import distinct_alleles
from forebear.markers.shared.reading import read_markers

INPUTS = Path(__file__).parent / "inputs"
EXPECTED = json.loads((INPUTS / "labels-and-counts/expected.json").read_text())
DATA = ROOT.parent / "shared/data"
needs_real = pytest.mark.skipif(not DATA.exists(), reason="real files are not part of the project")


def found(name):
    return name if isinstance(name, Path) else next(INPUTS.rglob(name))


def read(name, population_table=None, **options):
    table = population_table and str(found(population_table))
    return next(
        iter(read_markers(found(name), ReadOptions(population_table=table, **options)).values())
    )


def sizes(data):
    return np.diff((data if hasattr(data, "edges") else data.loci[0]).edges).tolist()


def codes(data):
    return {each.code for each in data.warnings}


def summaries(name, *wanted, **options):
    return forebear.stats(found(name), summaries=wanted, **options)["statistics"]


@pytest.mark.parametrize("name", EXPECTED)
def test_populations_and_counts_are_read_right(name):
    expected, given = EXPECTED[name], EXPECTED[name].get("options", [])
    data = read(name, **({given[0][2:].replace("-", "_"): given[1]} if given else {}))
    assert sizes(data) == expected["populations"]
    if "alleles" in expected:
        assert [distinct_alleles(locus).size for locus in data.alleles] == expected["alleles"]
    else:
        assert data.loci[0].bases.shape == (expected["sequences"], expected["sites"])
        is_counted = sum(sizes(data)) == 21
        assert not (is_counted and Code.HAPLOTYPES_WITHOUT_COUNTS in codes(data))


@pytest.mark.parametrize(
    ("name", "table", "right"),
    [
        ("a.fasta", "number.csv", 15),
        ("a.fasta", "float.csv", 15),
        ("a.fasta", "matrix.csv", [12, 14]),
        ("n_traits_two_factors.nex", None, [3, 3]),
        ("n_traits_unlabelled.nex", None, [6, 6]),
        ("n_traits_missing.nex", None, [6, 6]),
        ("n_dquoted_traits.nex", None, [6, 6]),
        ("n_charlabels.nex", None, [47]),
        *((x, None, [3, 3]) for x in ("g_linked.mig", "i_HKY_30.u", "i_IS_20.u", "i_H_beside_I.u")),
        *((x, None, [6]) for x in ("c_muscle.aln", "n_hyphen_names.nex", "n_oneline_block.nex")),
        ("n_matrix_same_line.nex", None, [6]),
    ],
)
def test_other_programs_files(name, table, right):
    own = sizes(read(name, table))
    assert own == right if isinstance(right, list) else (len(own), sum(own)) == (2, right)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("population-na.csv", "'NA', which usually means missing"),
        ("no-genotypes.xlsx", "results and no genotypes"),
        ("n4.phy", "4 sequences … the 8 lines that follow"),
        ("unaligned.fasta", "not aligned"),
        ("snp_acgt.csv", "SNPs written as bases"),
    ],
)
def test_refusals(name, words):
    with pytest.raises(ForebearError, match=pattern(words)):
        read(name)


def test_a_sequence_of_the_other_strand_is_named_and_turned_round():
    turned, right = read("stable_rc.fasta"), read("stable.fasta")
    assert np.array_equal(turned.loci[0].bases, right.loci[0].bases)
    assert not right.warnings
    (warning,) = turned.warnings
    assert (warning.code, str(warning)[:3]) == (Code.REVERSE_COMPLEMENT, "s4:")


@pytest.mark.parametrize("every", [7, 1])
def test_an_outgroup_or_another_gene_is_named(tmp_path, every):
    text = found("stable.fasta").read_text()
    bases = np.array(list("".join(text.split(">")[1].split()[1:])))
    bases[::every] = np.where(bases[::every] == "A", "G", "A")
    (path := tmp_path / "a.fasta").write_text(f"{text}>vole\n{''.join(bases)}\n")
    (warning,) = read(path).warnings
    assert (warning.code, str(warning)[:5]) == (Code.OUTLYING_SEQUENCE, "vole:")
    assert not read(path, exclude_individuals=["vole"]).warnings


def diversity(name, **options):
    return forebear.stats(found(name), **options)["nucleotide_diversity"]


def test_variable_sites_give_a_figure_per_site_only_with_their_true_length():
    assert diversity("v_variable_only.nex") == pytest.approx(diversity("v_full.fasta"))
    assert diversity("v_full.fasta") == pytest.approx(0.0075, abs=5e-5)
    removed = "invariable-sites-removed.nex"
    assert diversity(removed) == pytest.approx(EXPECTED[removed]["nucleotide_diversity"])
    assert diversity("n_charlabels.nex") is None
    assert diversity("n_charlabels.nex", sequence_length=400) == pytest.approx(
        2 * diversity("n_charlabels.nex", sequence_length=800)
    )


def test_the_two_estimators_of_fst_have_two_names():
    both = summaries(
        "fst.fasta", "hudson_fst", "size_weighted_fst", populations_from_names="prefix"
    )
    assert sorted(both.values()) == pytest.approx([0.033, 0.759], abs=5e-4)
    (pair,) = forebear.stats(found("fst.fasta"), populations_from_names="prefix")["loci"][0][
        "pairs"
    ]
    assert [x for name, x in both.items() if "hudson" in name] == [pytest.approx(pair["fst"])]


def test_haplotypes_without_counts_are_asked_about_until_the_user_says(tmp_path):
    lines = found("haplotypes_only.fasta").read_text().split(">")[1:]
    renamed = "".join(f">KX{n}\n{x.partition(chr(10))[2]}" for n, x in enumerate(lines))
    (unnamed := tmp_path / "a.fasta").write_text(renamed)
    for file in ("haplotypes_only.fasta", unnamed):
        assert codes(read(file)) == {Code.HAPLOTYPES_WITHOUT_COUNTS}
        assert not read(file, haplotypes=False).warnings
    assert codes(read("stable.fasta", haplotypes=True)) == {Code.HAPLOTYPES_WITHOUT_COUNTS}


def test_the_chance_of_no_repeat_is_msprimes():
    trees = msprime.sim_ancestry(5, ploidy=1, num_replicates=2000, random_seed=1)
    rng, distinct = np.random.default_rng(1), []
    for tree in (each.first() for each in trees):
        is_hit = {n: rng.poisson(4 / 2 * tree.branch_length(n)) > 0 for n in tree.nodes()}
        origins = {
            next((x for x in (n, *tree.ancestors(n)) if is_hit[x]), -1) for n in tree.samples()
        }
        distinct.append(len(origins) == 5)
    assert_mean(np.array(distinct, dtype=float), chance_of_no_repeat(5, theta=4))


@pytest.mark.parametrize(
    "title", ["H{0};size={1}", "Hap_{0} (n = {1})", "H{0}_x{1}", "H{0} {1}", "H{0} [{1} inds]"]
)
def test_counts_in_names(tmp_path, title):
    rows = (f">{title.format(n, 5 - n)}\nACGT{base}\n" for n, base in enumerate("ACGT"))
    (path := tmp_path / "a.fasta").write_text("".join(rows))
    assert (sizes(read(path)), sizes(read(path, count_column="none"))) == ([14], [4])


def test_snps_are_described_and_never_given_a_model_of_mutation(tmp_path):
    file = found("snp_stable.gen")
    assert forebear.ne(file)
    assert codes(read(file)) == {Code.SNPS}
    for refused in (
        lambda: forebear.analyse(file, out=tmp_path),
        lambda: forebear.init("size-change", data=file, out=tmp_path / "a.yaml"),
    ):
        with pytest.raises(ForebearError, match="these loci are SNPs"):
            refused()


@needs_real
@pytest.mark.parametrize("name", ["sparrows.vcf", "YRI_CEU.fs", "*.snp.gz", "pigs.ped.gz"])
def test_real_files_of_snps_are_recognised(name):
    with pytest.raises(ForebearError, match="SNPs"):
        read(next(DATA.rglob(name)))


GENOTYPES = ["120,124,98,102", "120,120,98,98", "122,126,102,106", "124,124,98,110"]
SITES = ["north", "north", "south", "south"]


def rows(form):
    places = zip(SITES, GENOTYPES, strict=True)
    return "".join(form.format(n=n, site=site, g=g) + "\n" for n, (site, g) in enumerate(places))


ORDINARY = {
    "parentage": "ID,Pop,Mother,A,A,B,B\n"
    + rows("i{n},{site},i{n}x,{g}")
    .replace("i0x", "")
    .replace("i2x", "")
    .replace("i1x", "i0")
    .replace("i3x", "i2"),
    "GenAlEx with no title": "2,4,2,2,2\n,,,,,\nInd,Pop,A,,B,\n" + rows("i{n},{site},{g}"),
    "GenAlEx with coordinates first": "2,4,2,2,2\nt,,,north,south\nInd,Pop,X,Y,A,,B,\n"
    + rows("i{n},{site},51.27{n},-3.11{n},{g}"),
    "SPAGeDi with distances": '// a "test\n4,2,0,2,3,2\n-3\nInd,Pop,A,B\n'
    "a,north,120124,098102\nb,north,120120,098098\nc,south,122126,102106\nd,south,124124,098110\n"
    "END\nM2,north,south\nnorth,0,12.5\nsouth,12.5,0\nEND\n",
    "MIGRATE with names that run on": "2 2 . t\n2 north\nLake Ab12x120.124 98.102\n"
    "Lake Ab13x120.120 98.98\n2 south\nLake Cd12x122.126 102.106\nLake Cd13x124.124 98.110\n",
    "long, with a name in two cases": "Sample,Pop,Marker,Allele 1,Allele 2\n"
    + "".join(
        f"{name}{n},{SITES[n]},{locus},{','.join(g.split(',')[at : at + 2])}\n"
        for n, g in enumerate(GENOTYPES)
        for name, locus, at in (("fox", "A", 0), ("fox" if n else "Fox", "B", 2))
    ),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_files(tmp_path, name):
    (path := tmp_path / "data").write_text(ORDINARY[name])
    data = read(path)
    written = [",".join(f"{x:g}" for x in one.ravel()) for one in data.alleles.swapaxes(0, 1)]
    assert (written, data.populations, sizes(data)) == (GENOTYPES, SITES[::2], [2, 2])


def test_a_workbook_is_read_from_its_data_and_not_from_its_results(tmp_path):
    book, results = openpyxl.Workbook(), [[n % 7, 100 + n, 3 + n % 4] * 4 for n in range(60)]
    for row in [["Allele", "N", "Na"] * 4, *results]:
        book.active.append(row)
    sheet = book.create_sheet("Data")
    for line in ORDINARY["GenAlEx with no title"].splitlines():
        sheet.append(line.split(","))
    book.save(path := tmp_path / "a.xlsx")
    assert (read(path).format, sizes(read(path))) == ("genalex", [2, 2])


@pytest.mark.parametrize("table", ["number.csv", "matrix.csv"])
@pytest.mark.parametrize(
    "typed", ["3.00E+00", "\uff13", "3.0", "#DIV/0!", "about 3", "3.000", "2.5"]
)
def test_a_count_is_read_as_typed_or_refused_and_never_dropped(tmp_path, table, typed):
    text = found(table).read_text()
    (path := tmp_path / "t.csv").write_text(text.replace(",3", f",{typed}", 1), encoding="utf-8")
    if typed in ("3.00E+00", "\uff13", "3.0"):
        assert sizes(read("a.fasta", path)) == sizes(read("a.fasta", table))
    else:
        with pytest.raises(ForebearError, match="whole number of copies"):
            read("a.fasta", path)


def fish(headings, cells):
    """Twelve diploids, seven from the first place and five from the second."""
    typed = (f"{120 + n % 3 * 2}/{124 + n % 4 * 2},{200 + n % 5 * 2}/210" for n in range(12))
    body = (f"f{n},{cells(n, ('Avon', 'Dee')[n > 6])},{own}" for n, own in enumerate(typed))
    return "\n".join([f"ID,{headings},A,B", *body])


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (fish("Pop,N", lambda n, place: f"{place},{n + 1}"), [7, 5]),
        (fish("Pop,N", lambda n, place: f"{place},{(7, 5)[n > 6]}"), [7, 5]),
        (fish("Country,Lake", lambda n, place: f"UK,{place}"), [7, 5]),
        (fish("Age group,River", lambda n, place: f"{('young', 'old')[n % 2]},{place}"), [7, 5]),
        (fish("Group", lambda n, _: ("Offspring", "Mother")[n > 6]), [12]),
        (fish("Sampling site", lambda n, _: ("fin", "muscle")[n % 2]), [12]),
    ],
)
def test_a_column_that_only_looks_like_counts_or_places_is_named_and_left_out(
    tmp_path, text, right
):
    (path := tmp_path / "a.csv").write_text(text)
    assert sizes(read(path)) == right
    assert Code.LEFT_OUT in codes(read(path))


def test_counts_of_diploids_are_doubted_until_confirmed(tmp_path):
    (path := tmp_path / "a.csv").write_text(fish("Pop,Count", lambda n, x: f"{x},{1 + n % 2}"))
    assert (sizes(read(path)), codes(read(path))) == ([10, 8], {Code.LAYOUT_GUESSED})
    assert not read(path, count_column="Count").warnings


def test_a_pedigrees_six_columns_hold_no_locus(tmp_path):
    people = enumerate(sorted([*zip(SITES, GENOTYPES, strict=True)] * 2))
    lines = (f"{site} i{n} 0 0 {1 + n % 2} -9 {g.replace(',', ' ')}\n" for n, (site, g) in people)
    (path := tmp_path / "a.ped").write_text("".join(lines))
    assert (len(read(path).loci), sizes(read(path))) == (2, [4, 4])


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("N,S,Grand total,N total", "{0},{1},9,{0}"),
        ("Clade,N,S", "1,{0},{1}"),
        ("N,S", "{0} (9.5),{1} (0)"),
    ],
)
def test_a_matrix_may_have_totals_clades_and_percentages_beside_it(tmp_path, headings, cells):
    body = (x.split(",") for x in found("matrix.csv").read_text().splitlines()[1:])
    lines = [f"name,{headings}", *(f"{name},{cells.format(*own)}" for name, *own in body)]
    (path := tmp_path / "t.csv").write_text("\n".join(lines))
    assert sizes(read("a.fasta", path)) == [12, 14]
