"""Doing what a command's refusal says cures it. The commands run in this process."""

import shutil
import sys
from unittest import mock

import pytest
from support.genotype_files import FILES
from support.studies import COALESCENT, ROOT, YLINKED, pattern, write_study

import forebear
from forebear.cli.main import app
from forebear.errors import ForebearError
from forebear.workflow import launch
from forebear.workflow.command import Command

DATA = {
    "one.csv": FILES["table"].replace("south", "north"),
    "two.csv": FILES["table"],
    "five.csv": "id,population,A\n" + "".join(f"i{n},p{n},120/122\n" for n in range(5)),
    "large.csv": "id,A\n" + "".join(f"i{n},120/{122 + n % 2 * 2}\n" for n in range(150)),
    "uniform.csv": "id,A\n" + "".join(f"i{n},120/120\n" for n in range(20)),
    "rare.csv": "id,A,B\na,120/122,130/132\n"
    + "".join(f"i{n},120/120,130/130\n" for n in range(20)),
    "fixed.csv": "id,population,A,B\n"
    + "".join(f"i{n},p{n % 2},120/120,130/132\n" for n in range(8)),
    "mice.fasta": ">x1\nACGTAC\n>x2\nACGTAT\n>y1\nATGTAT\n>y2\nATGTAC\n",
    "tree.fasta": ">x1\nACGTAC\n>x2\nACGTAT\n>y1\nATGTAT\n>y2\nATGAAT\n",
    "taken.yaml": "",
    "full/parameters.tsv": "",
    "mine/config.yaml": "",
    "local/config.yaml": "",
}
NO_MODEL = {"seed": 1, "data": "two.csv", "analyses": {"a": {"method": "moments"}}}
PATHS = {"data": None, "analyses": {"near": None, "a": {"method": "prior"}}}
STUDIES = {
    "y.yaml": (YLINKED, {}),
    "y,2.yaml": (YLINKED, {}),
    "coalescent.yaml": (COALESCENT, {}),
    "no-model.yaml": (NO_MODEL, {}),
    "ordered.yaml": (YLINKED, {"constraints": ["m_r > 5"]}),
    "no-start.yaml": (YLINKED, PATHS),
    "start.yaml": (YLINKED, PATHS | {"model": {"start": {"ZR": 9, "Zr": 9}, "last_generation": 3}}),
}
Y = "simulate y.yaml"
TIMES = "init temporal --data two.csv --generations"
DRIFT = "ne --generations 0,9"
FIT = "likelihood --histories 16 --cores 1 --theta 1"
SMM = f"{FIT} --mutation smm"
SITES, NAMED = f"{FIT} tree.fasta --mutation infinite-sites", "--populations-from-names prefix"


# Words of the refusal, the command that is refused, and a command for each cure that it offers.
ROWS = [
    ("did you mean 'ylinked'", "init ylinkd", "init ylinked"),
    ("name another with --out", "init ylinked --out taken.yaml", "init ylinked --out free.yaml"),
    ("try size-change", "init divergence --data one.csv", "init size-change --data one.csv"),
    ("either a template … or --from", "init", "init ylinked"),
    ("for temporal with --data; remove it", "init ylinked --generations 0,9", "init ylinked"),
    ("like 0,20,50", f"{TIMES} 0;9", f"{TIMES} 0,9"),
    ("the generation of each sample (north, south)", f"{TIMES} 0,9,18", f"{TIMES} 1990,2020"),
    (
        "takes 1; choose so many",
        "init decline --data two.csv --populations north,south",
        "init decline --data two.csv --populations north",
    ),
    (
        "give a number, gcd, or a list such as A=2,B=4",
        "stats one.csv --motif two",
        "stats one.csv --motif 2 --loci Bb",
        "stats one.csv --motif gcd",
        "stats one.csv --motif Bb=4,Cc=3",
    ),
    (
        "give ld or temporal",
        f"{DRIFT} two.csv --method drift",
        f"{DRIFT} two.csv --method temporal",
    ),
    ("--write is for genotypes", "stats mice.fasta --write a.gen", "stats mice.fasta"),
    (
        "did you mean 'tajima_d'",
        "stats mice.fasta --summaries tajima",
        "stats mice.fasta --summaries tajima_d",
    ),
    (
        "no template recovery; choose from size-change",
        "init recovery --data mice.fasta",
        "init size-change --data mice.fasta",
    ),
    (
        "or give it as --data",
        "init decline --sequences mice.fasta",
        "init decline --data mice.fasta",
        "init decline --data one.csv --sequences mice.fasta --out both.yaml",
    ),
    (
        "for sequences alone; give an alignment",
        "init recombination --data one.csv",
        "init recombination --data mice.fasta",
    ),
    (
        "holds genotypes, and no sequences",
        "recombination one.csv",
        "recombination mice.fasta --simulations 40",
    ),
    (
        "each in two sequences; give a longer alignment, or join",
        "recombination mice.fasta --populations-from-names prefix",
        "recombination mice.fasta --populations-from-names prefix --pool all --simulations 40",
    ),
    ("under two loci vary … give data with more", f"{DRIFT} fixed.csv", f"{DRIFT} two.csv"),
    ("generations: these are out of order", "ne two.csv --generations 9,0", f"{DRIFT} two.csv"),
    ("one.csv: there is one population to assign to", "assign one.csv", "assign two.csv"),
    ("did you mean 'ylinked-balanced'", "reproduce ylinked-balance", "reproduce ylinked-balanced"),
    ("from 1 up, or all", "run y.yaml --cores 0", "run y.yaml --cores 1", "run y.yaml --cores all"),
    ("option seed: … less than", f"run y.yaml --seed {2**63}", "run y.yaml --seed 9"),
    ("drop the option", "run no-model.yaml --simulations 9", "run no-model.yaml"),
    ("write ./local for that one", "run y.yaml --profile local", "run y.yaml --profile ./local"),
    ("give a Snakemake profile's folder", "run y.yaml --profile full", "run y.yaml --profile mine"),
    ("cannot take , … rename it", "run y,2.yaml --profile mine", "run y.yaml --profile mine"),
]
# These compile a kernel or draw a figure.
SLOW_ROWS = [
    ("holds sequences; set --mutation to infinite-sites", f"{SMM} tree.fasta", SITES),
    (
        "--exclude-sites … if set to incompatible",
        f"{FIT} mice.fasta --mutation infinite-sites",
        f"{FIT} mice.fasta --mutation infinite-sites --exclude-sites incompatible",
    ),
    (
        "holds genotypes; set --mutation to kam",
        f"{FIT} one.csv --mutation infinite-sites",
        f"{SMM} one.csv",
    ),
    ("only to infinite-sites", f"{SMM} one.csv --growth 1", f"{SITES} --growth 1"),
    ("a rate from 0 to 9999, or fit", f"{SITES} --growth yes", f"{SITES} --growth fit"),
    (
        "for one population; use --pool all",
        f"{SITES} --growth 1 {NAMED}",
        f"{SITES} --growth 1 {NAMED} --pool all",
    ),
    (
        "for each population of a matrix",
        f"{SITES} {NAMED} --relative-sizes 1",
        f"{SITES} {NAMED} --relative-sizes 1,2 --migration 1,1",
    ),
    ("or lower --min-frequency", "ne rare.csv", "ne rare.csv --min-frequency 0.01"),
    (
        ".png, .pdf or .svg",
        "check one.csv --plot a.jpg",
        *(f"check one.csv --plot a.{end}" for end in ("png", "pdf", "svg")),
    ),
    ("write it like N=500", f"{Y} --set m_R:3", f"{Y} --set m_R=3"),
    ("did you mean 'alpha'", f"{Y} --set alfa=0.5", f"{Y} --set alpha=0.5"),
    ("between 0 and 1", f"{Y} --set alpha=2", f"{Y} --set alpha=1"),
    (
        "or set other values",
        "simulate ordered.yaml --set m_r=1",
        "simulate ordered.yaml --set m_r=5.5",
    ),
    ("smaller values with --set", f"{Y} --set m_R=1e30", f"{Y} --set m_R=3"),
    ("no scenario a; choose from main", f"{Y} --scenario a", f"{Y} --scenario main"),
    ("add model: and priors:", "simulate no-model.yaml", Y),
    ("give csv, or genepop for a coalescent", f"{Y} --format genepop", f"{Y} --format csv"),
    ("a number from 1 to", f"{Y} --replicates 0", f"{Y} --replicates 1"),
    ("add them, or give data", "simulate no-start.yaml", "simulate start.yaml", Y),
    ("name another folder with --out", f"{Y} --out full", f"{Y} --out other"),
    (
        "choose smaller values",
        "simulate coalescent.yaml --set N=1e300",
        "simulate coalescent.yaml --set N=9",
    ),
    (
        "is polymorphic in a large enough sample",
        "bottleneck uniform.csv --mutation iam",
        "bottleneck large.csv --mutation iam --replicates 200 --cores 1",
    ),
    ("choose from kam, smm, gsm", f"{FIT} one.csv --mutation iam", f"{SMM} one.csv"),
    ("only to kam; remove it", f"{SMM} one.csv --alleles 9", f"{SMM} one.csv"),
    ("only to gsm; remove it", f"{SMM} one.csv --p 0.2", f"{SMM} one.csv"),
    (
        "from 0 to 0.99",
        f"{FIT} one.csv --mutation gsm --p 1",
        f"{FIT} one.csv --mutation gsm --p 0.5",
    ),
    ("from 1e-6 to 1e4", f"{SMM} one.csv --theta 0", f"{SMM} one.csv --theta 1e-6"),
    (
        "raise it with --alleles",
        f"{FIT} one.csv --mutation kam --alleles 2",
        f"{FIT} one.csv --mutation kam --alleles 5",
    ),
    ("as in 4,1", f"{SMM} two.csv --migration 4;1", f"{SMM} two.csv --migration 4,1"),
    ("give gamma_12,gamma_21", f"{SMM} two.csv --migration 4", f"{SMM} two.csv --migration 4,1"),
    ("one population, so remove it", f"{SMM} one.csv --migration 4", f"{SMM} one.csv"),
    (
        "choose from matrix, island, stepping-stone",
        f"{SMM} two.csv --migration 4 --structure ring",
        f"{SMM} two.csv --migration 4 --structure island",
        f"{SMM} two.csv --migration 4 --structure stepping-stone",
    ),
    (
        "use --structure island, or --populations",
        f"{SMM} five.csv --structure matrix",
        f"{SMM} five.csv --structure island --migration 4",
        f"{SMM} five.csv --structure matrix --populations p0,p1 --migration 4,1",
    ),
    (
        "solver takes 8 genes … default proposal",
        f"{SMM} large.csv --proposal exact",
        f"{SMM} large.csv",
    ),
    (
        "naive average takes … default proposal",
        f"{SMM} large.csv --proposal naive",
        f"{SMM} large.csv",
    ),
]


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs one among fresh files. A workflow stops where Snakemake would start."""
    monkeypatch.setattr(launch, "launch", Command)
    monkeypatch.setattr("forebear.cli.summary.print_summary", mock.Mock())
    monkeypatch.chdir(tmp_path)
    for name, text in DATA.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)

    def run(line):
        shutil.rmtree(tmp_path / "simulated", ignore_errors=True)
        for name in STUDIES.keys() & set(line.split()):
            base, changes = STUDIES[name]
            write_study(tmp_path, changes, base, name)
        return app(line.split(), standalone_mode=False, obj=[]) or 0

    return run


@pytest.mark.parametrize(
    "row",
    ROWS + [pytest.param(row, marks=pytest.mark.verify) for row in SLOW_ROWS],
    ids=lambda row: row[0],
)
def test_each_cure_that_a_refusal_offers_works(command, row):
    words, faulty, *cures = row
    with pytest.raises(ForebearError, match=pattern(words)):
        command(faulty)
    assert {command(cure) for cure in cures} == {0}


def test_a_cluster_takes_python_under_a_plainer_path(command, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/my tools/python")
    with pytest.raises(ForebearError, match="under a plainer one"):
        command("run y.yaml --profile mine")
    monkeypatch.setattr(sys, "executable", "/tools/python")
    assert command("run y.yaml --profile mine") == 0


def test_results_name_what_they_hold():
    stored = ROOT / "tests/stored/format-1"
    with pytest.raises(ForebearError, match="give a folder like results/full/NAME"):
        forebear.Results(stored.parent)
    results = forebear.Results(stored)
    for read, name in ((results.table, "estimates"), (results.posterior, "near")):
        with pytest.raises(ForebearError, match=f"did you mean '{name}'"):
            read(name[:-1])
        assert len(read(name))
