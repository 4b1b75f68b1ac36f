"""Doing what a study's refusal says cures it.

The tables in cures/ list rows under the name of a sound study:

    [words of the refusal, the change that is refused, a change for each cure that it offers]

A change sets values by their paths, as a sweep does, and null removes one. A cure may also give
`--data`. In the words, " … " stands for any others.
"""

import ast
import inspect
import json
import re
from functools import cache
from pathlib import Path
from unittest import mock

import pytest
from support.genotype_files import FILES, HAPLOTYPES, MSVAR
from support.studies import COALESCENT, COUNTS, YLINKED, edited, pattern, uniform

import forebear
from forebear.errors import ForebearError
from forebear.settings.base import Problem
from forebear.study.document import read_document
from forebear.study.load import Overrides, load_study

TABLES = Path(__file__).parent / "cures"
SOURCE = Path(forebear.__file__).parent
HEADING = COUNTS.splitlines(keepends=True)[0]
OWN_CODE = "def summarise(path):\n    return {'total': 1}\n"
PAIRS = "id,population,A,B\n" + "".join(
    f"i{n},{'xy'[n // 5]},120/{122 + n % 2 * 2},130/{132 + n % 3 * 2}\n" for n in range(10)
)
MICE = ">x1\nACGTAC\n>x2\nACGTAT\n>y1\nATGTAT\n>y2\nACGTAC\n"
DATA = {
    "counts.csv": COUNTS,
    "gap.csv": COUNTS.replace("3,31,26,12,\n", ""),
    "from-0.csv": COUNTS.replace("1,22", "0,9,9,9,\n1,22"),
    "last-only.csv": HEADING + "4,32,37,17,2\n",
    "no-mutants.csv": COUNTS.replace("17,2", "17,"),
    "one.csv": FILES["table"].replace("south", "north"),
    "two.csv": FILES["table"],
    "haploid.csv": HAPLOTYPES,
    "mixed.csv": "id,A,B\na,120/122,130\nb,120/124,132\nc,122/124,134\n",
    "ranks.csv": "id,A\na,1/2\nb,2/3\nc,1/3\n",
    "wide.csv": "id,A\na,100/104\nb,104/4100\nc,100/108\n",
    "uniform.csv": "id,population,A\na,x,120/120\nb,x,120/120\nc,y,120/120\nd,y,120/120\n",
    "alleles.txt": MSVAR,
    "pairs.csv": PAIRS,
    "loner.csv": PAIRS + "k,z,120/122,130/132\n",
    "gap-in-z.csv": PAIRS + "k,z,120/122,\nl,z,120/124,\n",
    "small.csv": "".join(PAIRS.splitlines(keepends=True)[:9]).replace("4,x", "4,y"),
    "three-loci.csv": PAIRS.replace("\n", ",140/142\n").replace("B,140/142", "B,C"),
    "one-varies.csv": re.sub("130/13.", "130/130", PAIRS),
    "haploid-a.gen": "made up\nA\nB\nPop\na, 120 130132\nb, 122 130130\n",
    "mice.fasta": MICE,
    "clash.fasta": MICE + ">y3\nATGTAC\n",
    "patchy.fasta": MICE + ">y3\nNNNTAC\n>y4\nACGNNN\n",
    "sites.dat": "1 0 2\n0 1 1\n0 0 3\n",
    "two-kinds.u": "title\n2\nx y\n2\n"
    + "".join(
        f"{name} 2 2 6 H {scalar}\n" + MICE.replace(">", "").replace("\nA", " A")
        for name, scalar in (("a", 1), ("b", 0.75))
    ),
    "renamed.csv": PAIRS.replace(",A,B", ",C,D"),
    "own.py": OWN_CODE,
    "own.txt": OWN_CODE,
    "empty.py": "",
    "broken.py": OWN_CODE.replace("1", "1 / 0"),
    "unclosed.py": OWN_CODE.replace("}", ""),
    "nan.py": OWN_CODE.replace("1", "float('nan')"),
    "list.py": OWN_CODE.replace("{'total': 1}", "[1]"),
}


def sound_studies():
    studies = {"ylinked": YLINKED, "coalescent": COALESCENT}
    for name, (parent, changes) in read_document(TABLES / "studies.yaml").content.items():
        studies[name] = edited(studies[parent], changes)
    return studies


def epochs(count):
    """Each with a parameter of its own."""
    history = [{"start_size": f"N{n}", "end_time": n} for n in reversed(range(count))]
    return {
        "model.demography": {"demes": [{"name": "a", "epochs": history}]},
        "priors": {f"N{n}": uniform(10, 20) for n in range(count)},
    }


STUDIES = sound_studies()
ROWS = [
    (study, *row)
    for table in ("study", "models", "loci", "methods", "sequences")
    for study, rows in read_document(TABLES / f"{table}.yaml").content.items()
    for row in rows
] + [
    ("fit", "16 parameters at most; fix some", epochs(17), {"priors.N0": 10}),
    (
        "ylinked",
        "at most; shorten",
        {"constraints": ["m_r < 1" + " + 1" * 99]},
        {"constraints": []},
    ),
]
TEXT = "seed: 1\ndata: one.csv\nanalyses: {a: {method: bottleneck, mutation: smm}}\n"
MODEL = f"model: {json.dumps(COALESCENT['model'])}\npriors: {{N: 9}}"
# Words of the refusal, a line that is refused, and the line mended.
LINES = [
    ("line 4: seed is given twice; keep one", "seed: 2", ""),
    ("not valid YAML … check the brackets", "assumptions: [a", "assumptions: [a]"),
    ("not valid YAML … indent with spaces", "assumptions:\n\t- a", "assumptions:\n - a"),
    ("too deep … aliases", "assumptions: &a [*a]", "assumptions: &a [a]"),
    ("a short, plain name", "[title]: a", "title: a"),
    ("like 50000 or 50_000", "simulations: {count: 50,000}", "simulations: {count: 50_000}"),
    ("give a finite number", MODEL.replace("0.001", ".inf"), MODEL),
]
# Sites that no row reaches, by words of their source.
EXEMPT = {
    "routes of migration": "slow to build, and held by test_limits.py",
    "Problem(message, 'demography')": "too many times × demes²: held by test_limits.py",
    "too large to check together": "slow to build, and held by test_limits.py",
    "microsatellites/defaults.py": "of a template, not a study: held by test_labels_and_counts.py",
    "likelihood/options.py": "of a command, not a study: held by test_api.py",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cures")
    for name, text in DATA.items():
        (folder / name).write_text(text)
    return folder


def load(folder, text, data=None):
    (folder / "study.yaml").write_text(text)
    return load_study(folder / "study.yaml", Overrides(data=data and folder / data))


@cache
def refusal(folder, text):
    """Its message, and the lines of source that made a Problem which the message shows."""
    made, init = [], Problem.__init__

    def record(self, message, *at):
        caller = inspect.currentframe().f_back
        made.append((Path(caller.f_code.co_filename), caller.f_lineno, message))
        init(self, message, *at)

    with mock.patch.object(Problem, "__init__", record), pytest.raises(ForebearError) as fault:
        load(folder, text)
    said = str(fault.value)
    return said, {(path, line) for path, line, message in made if message in said}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row[0]}: {row[1]}")
def test_each_cure_that_a_refusal_offers_works(folder, row):
    name, words, fault, *cures = row
    faulty = edited(STUDIES[name], fault)
    said, _ = refusal(folder, json.dumps(faulty))
    assert re.search(pattern(words), said)
    assert cures
    for cure in cures:
        cured = edited(faulty, cure)
        data = cured.pop("--data", None)
        assert load(folder, json.dumps(cured), data).file.analyses


@pytest.mark.parametrize(("words", "faulty", "mended"), LINES, ids=[row[0] for row in LINES])
def test_a_line_can_be_mended_as_its_refusal_says(folder, words, faulty, mended):
    said, _ = refusal(folder, TEXT + faulty)
    assert re.search(pattern(words), said)
    assert load(folder, TEXT + mended).file.analyses


def problem_sites():
    for path in SOURCE.rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(text)) if "raise Problem(" in text else ():
            if isinstance(node, ast.Raise) and ast.unparse(node).startswith("raise Problem("):
                yield path, range(node.lineno, node.end_lineno + 1), ast.unparse(node)


def test_every_problem_has_a_row(folder):
    studies = [json.dumps(edited(STUDIES[name], fault)) for name, _, fault, *_ in ROWS]
    studies += [TEXT + faulty for _, faulty, _ in LINES]
    reached = set().union(*(refusal(folder, study)[1] for study in studies))
    missed = [
        f"{path.relative_to(SOURCE).as_posix()}: {source}"
        for path, lines, source in problem_sites()
        if not any((path, line) in reached for line in lines)
    ]
    assert [site for site in missed if not any(words in site for words in EXEMPT)] == []
    assert len(missed) == len(EXEMPT)
