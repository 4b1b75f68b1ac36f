"""Past a limit comes a quick, clear refusal, and an extreme draw is stopped and reported.

Each group of cases runs in one child of this file, under a cap on memory and time.
"""

import contextlib
import io
import json
import os
import re
import resource
import subprocess
import sys
import time
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from support.abc_jobs import reference_table, statistics_file
from support.studies import COALESCENT, ROOT, YLINKED, uniform, write_study

from forebear.cli.main import main
from forebear.methods.abc.jobs import RejectSpec
from forebear.methods.abc.rejection import reject
from forebear.models.simulator import simulator
from forebear.priors.draws import draw_prior
from forebear.study import observed
from forebear.study.load import load_study, merge

MEMORY = 2 * 2**30
SECONDS = 8  # of processor time, so that a busy machine fails nothing


def study(changes, base=COALESCENT, *options):
    return lambda folder: [write_study(folder, changes, base), *options]


def text(content):
    def write(folder):
        (folder / "study.yaml").write_text(content)
        return [folder / "study.yaml"]

    return write


def beside(name, make, changes=None):
    def write(folder):
        path = write_study(folder, changes, COALESCENT)
        (folder / name).unlink(missing_ok=True)
        make(folder / name)
        return [path]

    return write


def sparse(path):
    with path.open("wb") as file:
        file.truncate(10**10)


def aliases(first, later):
    return text(
        f"a0: &a0 {first}\n" + "".join(f"a{n + 1}: &a{n + 1} {later(n)}\n" for n in range(12))
    )


def model(**settings):
    return {"model": settings}


def only(**analysis):
    return {"analyses": {"near": None, "it": analysis}}


def islands(demes):
    return {"preset": "island", "demes": demes, "size": "N", "migration": 0.01}


def lattice(*shape):
    return {"preset": "lattice", "shape": list(shape), "size": "N", "migration": 0.5}


def demes(count, epochs):
    def history(first):
        return [{"start_size": "N", "end_time": first + n} for n in range(epochs, 0, -1)]

    return [{"name": f"d{n}", "epochs": history(n * epochs)} for n in range(count)]


def graph(**settings):
    return model(demography={"preset": None, "size": None, **settings}, samples={"deme": "d0"})


def many(count, value):
    return {f"x{number}": value for number in range(count)}


NEAR = COALESCENT["analyses"]["near"]
DATA = {"data": "data.gen"}
STAND_IN = merge(
    COALESCENT, {"data": {"statistics": None, "stand_in": {"parameters": {"N": 500}, "seed": 1}}}
)
FIXED = merge(COALESCENT, {"data": None, "priors": {"N": 500}})
SIZES = {"sweep": {"over": {"priors.N.high": list(range(2000, 4000))}}}
ALL_PAIRS = {"demes": [f"d{n}" for n in range(200)], "rate": 1e-4}

REFUSALS = {
    "huge study": (beside("study.yaml", sparse), "larger than 5 MB"),
    "huge data": (beside("data.gen", sparse, DATA), "larger than 200 MB"),
    "binary data": (
        beside("data.gen", lambda path: path.write_bytes(bytes(range(256)) * 200_000), DATA),
        "not a text file",
    ),
    "pipe as study": (beside("study.yaml", os.mkfifo), "a pipe or a device"),
    "pipe as data": (beside("data.gen", os.mkfifo, DATA), "a pipe or a device"),
    "device as data": (study({}, COALESCENT, "--data", os.devnull), "a pipe or a device"),
    "returns": (text("\r" * 10**6), "expected `key: value`"),
    "digits": (text(f"seed: {'1' * 10**6}x"), "line 1, seed: "),
    "long list": (text(f"a: [{'1,' * 2 * 10**6}]"), "line 1: over 100,000 values"),
    "deep": (text("a: " + "[" * 40 + "]" * 40), "line 1: too deep"),
    "very deep": (text("a: " + "[" * 10**6), "line 1: .*(too deep|nesting depth)"),
    "aliases": (aliases("1", lambda n: f"[{f'*a{n}, ' * 9}]"), r"line \d+: over 100,000 values"),
    "merges": (aliases("{}", lambda n: f"{{{f'<<: *a{n}, ' * 9}}}"), r"line \d+: over 100,000"),
    "long aliases": (text(f"a: &a {'x' * 10**6}\nb: [{'*a, ' * 9999}]"), "line 2: .* or 5 MB"),
    "loci": (study(model(loci=10**9)), "model.loci: .* 10000"),
    "genes": (study(model(samples={"individuals": 10**5})), "model.samples: .* 100,000 genes"),
    "genotypes": (study(model(loci=10**4, samples={"individuals": 10**4})), "genes × loci"),
    "islands": (study(model(demography=islands(10**9))), "demography.demes: .* 200"),
    "lattice": (study(model(demography=lattice(10**9))), r"shape\[1\]: .* 10000"),
    "block": (
        study(model(demography=lattice(9999, 9999), samples={"block": [9999, 9999]})),
        "block: sample 500 demes at most",
    ),
    "statistics": (
        study(model(demography=islands(200), summaries=["pairwise_fst"])),
        "summaries: that makes 19,900 statistics",
    ),
    "timeline": (study(graph(demes=demes(200, 5))), "demography: distinct times × demes²"),
    "routes": (
        study(graph(demes=demes(200, 1), migrations=[ALL_PAIRS] * 50)),
        "demography: over 100,000 routes",
    ),
    "analyses": (study({"analyses": many(2000, NEAR)}), "analyses: there may be 100"),
    "scenarios": (study({"scenarios": many(2000, {})}), "scenarios: there may be 100"),
    "large scenarios": (
        study(model(demography=islands(200)) | {"scenarios": many(100, {})}),
        "scenarios: the models are too large",
    ),
    "shards": (study({}, COALESCENT, "--simulations", 10**12), "simulations: .* raise shard_size"),
    "shards of scenarios": (
        study(
            {
                "simulations": {"count": 10**7},
                "scenarios": {f"x{n}": model(loci=n + 5) for n in range(9)},
                "analyses": {f"x{n}": NEAR | {"scenario": f"x{n}"} for n in range(9)},
            }
        ),
        "simulations: that is over 20,000 jobs",
    ),
    "points": (study({"sweep": {"replicates": 10**9}}), "sweep: that makes 1,000,000,000 runs"),
    "sweep of shards": (
        study({"sweep": {"replicates": 2000}, "simulations": {"count": 10**7}}),
        "sweep: that is over 20,000 jobs",
    ),
    "sweep of analyses": (
        study(SIZES | {"analyses": many(99, NEAR)}),
        "sweep: .* too many to plan",
    ),
    "sweep of islands": (
        study(SIZES | model(demography=islands(200)), STAND_IN),
        "sweep: .* too many to plan",
    ),
    "accepted": (
        study({"simulations": {"count": 10**10}, "analyses": {"near": {"accept": 10**10}}}),
        "near.accept: accepted draws",
    ),
    "stored": (
        study({"simulations": dict.fromkeys(["count", "shard_size", "keep"], 10**9)}),
        "near.method: simulations.keep",
    ),
    "replicates": (study(only(method="tree-moments", replicates=10**9), FIXED), "it.replicates"),
    "replicates of genes": (
        study(only(method="allele-spectrum", replicates=10**7), FIXED),
        "it.replicates: replicates × genes",
    ),
    "trees": (
        study(only(method="trees", trees=10**4) | model(samples={"individuals": 10**4}), FIXED),
        "it.trees: trees × genes",
    ),
    "data sets": (
        study(only(method="rejection-rates", loci=[1000], individuals=[9], data_sets=10**5), FIXED),
        "it.data_sets: data_sets × loci",
    ),
    "theory on a lattice": (
        study(
            only(method="differentiation")
            | model(demography=lattice(9999, 9999), samples={"block": [2, 2]}),
            FIXED,
        ),
        "it.method: the lattice's nodes",
    ),
    "genes of a chain": (
        study(only(method="mcmc") | model(samples={"individuals": 5000}), STAND_IN),
        "analyses.it: MCMC takes 2000 genes",
    ),
    "memory of a chain": (
        study(only(method="mcmc") | model(demography=islands(32), loci=500), STAND_IN),
        "analyses.it: a chain would need 1.31 GB",
    ),
    "constraints": (study({"constraints": ["N < 200.1"]}), r"constraints: only 0.00\d% of prior"),
    "empty prior": (
        study({"priors": {"N": {"distribution": "normal", "mean": 1, "sd": 1}}}),
        "priors.N: a normal prior has no probability",
    ),
    "endless prior": (
        study({"priors": {"N": {"distribution": "log-uniform", "low": 1e-300, "high": 1e300}}}),
        "priors.N: this range is too wide",
    ),
}


def refuse(name, folder):
    words = REFUSALS[name][0](folder)
    sys.argv = ["forebear", "run", *map(str, words), "--out", str(folder), "--", "--dry-run"]
    began = time.process_time()
    with contextlib.redirect_stderr(io.StringIO()) as said, pytest.raises(SystemExit) as ended:
        main()
    return ended.value.code, said.getvalue(), time.process_time() - began


def growth(then, now, time):
    epochs = [{"start_size": then, "end_time": time}, {"end_size": now}]
    return graph(demes=[{"name": "d0", "epochs": epochs}])


# Changes to a study, the value of N, and whether that draw is stopped.
DRAWS = {
    "mutations": ({}, 1e300, True),
    "mutations over loci": (model(loci=1000), 2e8, True),
    "infinite size": (model(demography={"size": "exp(N)"}), 1e4, True),
    "no size": ({}, 1e-300, False),
    "no migration": (model(demography=islands(2) | {"migration": "1 / N**9"}), 1e30, True),
    "steps over loci": (
        model(demography=islands(2), loci=1000, mutation={"rate": 1e-9}),
        1e7,
        True,
    ),
    "steps on a lattice": (model(demography=lattice(9999), samples={"block": [2]}), 1e9, True),
    "sudden growth": (growth("1 / N", "N", "1 / N"), 1e200, False),
    "sudden fall": (growth("N", "1 / N", 1000), 1e200, False),
}


def draw(name, folder):
    changes, size, _ = DRAWS[name]
    loaded = load_study(write_study(folder, changes | only(method="prior"), STAND_IN))
    engine = simulator(loaded.setups["main"].model)
    simulator(load_study(write_study(folder, {}, COALESCENT)).setups["main"].model).simulate(
        {"N": np.ones(1)}, 1, np.arange(1)
    )  # compiles
    began = time.process_time()
    row = engine.simulate({"N": np.array([size])}, 1, np.arange(1))[0]
    return row.tolist(), time.process_time() - began


def capped(group, folder):
    threads = {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, __file__, group, folder],
        env=os.environ | threads,
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    return capped("refusals", tmp_path_factory.mktemp("refusals"))


@pytest.fixture(scope="module")
def draws(tmp_path_factory):
    return capped("draws", tmp_path_factory.mktemp("draws"))


@pytest.mark.parametrize("name", REFUSALS)
def test_past_a_limit_comes_one_quick_error(refusals, name):
    status, message, seconds = refusals[name]
    assert status == 2
    assert re.fullmatch(r"error: \S*(study.yaml|data.gen|null)[,:] .{1,250}\n", message)
    assert re.search(REFUSALS[name][1], message)
    assert seconds < SECONDS


@pytest.mark.parametrize("name", DRAWS)
def test_an_extreme_draw_ends_soon(draws, name):
    row, seconds = draws[name]
    assert np.isposinf(row).all() if DRAWS[name][2] else np.isfinite(row).all()
    assert seconds < 2 * SECONDS


@pytest.mark.parametrize("keep", [50, "all"])
@pytest.mark.parametrize(
    ("base", "name", "limit"),
    [(COALESCENT, "N", "mutations or"), (YLINKED, "m_R", "ceiling")],
)
def test_stopped_draws_are_counted_in_a_warning(tmp_path, base, name, limit, keep):
    prior = uniform(2, 6) | {"point_mass": {"at": 1e300, "weight": 0.25}}
    near = {"tolerance": None, "accept": None, "quantile": 0.02}
    loaded = load_study(
        write_study(tmp_path, {"priors": {name: prior}, "analyses": {"near": near}}, base)
    )
    setup, analysis = loaded.setups["main"], loaded.file.analyses["near"]
    data = statistics_file(tmp_path, loaded.observed)
    table = reference_table(tmp_path, setup, 1, [0, 1000], keep, analysis.metric, data)
    sample = reject(RejectSpec(analysis=analysis, setup=setup, seed=1, observed=data, table=table))
    extreme = np.count_nonzero(draw_prior(setup.priors, [], 1, np.arange(1000))[name] == 1e300)
    assert re.match(f"{extreme} of 1,000 simulations .*{limit}", str(sample.warnings[0]))
    assert sample.columns[name].max() <= 6


def test_an_endless_shape_gives_equal_rates(tmp_path):
    changes = model(mutation={"rate_shape": "exp(N)"})
    engine = simulator(load_study(write_study(tmp_path, changes, COALESCENT)).setups["main"].model)
    alleles = engine.simulate({"N": np.full(200, 1000.0)}, 1, np.arange(200))[:, 0]
    assert 3.5 < alleles.mean() < 5


def test_a_sweep_reads_its_data_once(tmp_path, monkeypatch):
    (tmp_path / "data.gen").write_text("title\nA\nPop\na, 010012\nb, 011012\nc, 010015\n")
    paths, read = [], observed.read_markers
    monkeypatch.setattr(observed, "read_markers", lambda *a: paths.append(a[0]) or read(*a))
    sweep = {"sweep": {"over": {"priors.N.high": [3000, 4000, 5000]}}}
    assert len(load_study(write_study(tmp_path, DATA | sweep, COALESCENT)).points) == 3
    assert paths == [tmp_path / "data.gen"]


# The first cell of a row of the page, and the constant behind its figure.
STATED = {
    "study or Demes file": "study.document.LARGEST_STUDY",
    "nesting": "study.document.DEEPEST",
    "values, with aliases written out": "study.document.MOST_VALUES",
    "analyses": "study.schema.MOST_ANALYSES",
    "scenarios": "study.schema.MOST_SCENARIOS",
    "priors": "study.schema.MOST_PRIORS",
    "constraints": "study.schema.MOST_CONSTRAINTS",
    "runs in a sweep": "study.sweep.MOST_POINTS",
    "jobs": "study.workload.MOST_JOBS",
    "parts": "study.workload.MOST_PARTS",
    "numbers that an analysis holds": "methods.shared.limits.MOST_NUMBERS",
    "rows that an experiment holds": "methods.shared.limits.MOST_ROWS",
    "genotype file": "files.text.LARGEST_FILE",
    "individuals": "data.source.MOST_INDIVIDUALS",
    "individuals × loci": "data.source.MOST_GENOTYPES",
    "loci": "markers.shared.locus_set.MOST_LOCI",
    "genes": "models.ancestry.settings.MOST_GENES",
    "samples": "models.ancestry.settings.MOST_SAMPLES",
    "genes × loci, and samples² × loci": "markers.shared.locus_set.MOST_GENOTYPES",
    "statistics": "markers.shared.coalescent.MOST_STATISTICS",
    "demes": "models.ancestry.demography.graph.MOST_DEMES",
    "routes of migration": "models.ancestry.settings.MOST_ROUTES",
    "distinct times × demes²": "models.ancestry.settings.LARGEST_TIMELINE",
    "Y-linked generations": "data.counts.MOST_GENERATIONS",
    "MCMC: genes": "methods.mcmc.settings.MOST_GENES",
    "MCMC: loci": "methods.mcmc.settings.MOST_LOCI",
    "MCMC: demes": "methods.mcmc.settings.MOST_DEMES",
    "MCMC: memory of a chain": "methods.mcmc.settings.LARGEST_CHAIN",
    "MCMC: migrations on a genealogy": "methods.mcmc.settings.MOST_MIGRATIONS",
    "cells of a table": "data.source.MOST_CELLS",
    "likelihood: demes": "methods.likelihood.settings.MOST_DEMES",
    "likelihood: events in a history": "likelihoods.countable.MOST_EVENTS",
    "mutations": "markers.microsatellites.simulation.mutations.MOST_MUTATIONS",
    "steps": "models.ancestry.genealogies.lineages.MOST_STEPS",
    "Y-linked offspring in a generation": "models.ylinked.paths.CEILING",
}


def figure(cell):
    number, power, unit = re.match(r"([\d,]+)([⁰¹²³⁴⁵⁶⁷⁸⁹]*)( [MG]B)?", cell).groups()
    exponent = int("".join(str("⁰¹²³⁴⁵⁶⁷⁸⁹".index(digit)) for digit in power) or 1)
    return int(number.replace(",", "")) ** exponent * {" MB": 2**20, " GB": 2**30, None: 1}[unit]


def constant(path):
    module, _, name = path.rpartition(".")
    return getattr(import_module(f"forebear.{module}"), name)


def test_the_page_states_the_limits_in_force():
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    rows = dict(re.findall(r"^\| (.*?) \| (.*?) \|", page, re.MULTILINE))
    assert {row: figure(rows[row]) for row in STATED} == {
        row: constant(path) for row, path in STATED.items()
    }


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    cases, attempt = {"refusals": (REFUSALS, refuse), "draws": (DRAWS, draw)}[sys.argv[1]]
    root, found = Path(sys.argv[2]), {}
    for number, case in enumerate(cases):
        (root / str(number)).mkdir()
        found[case] = attempt(case, root / str(number))
    print(json.dumps(found))
