"""DIYABC projects as studies: small invented ones, and real ones where they are at hand."""

import numpy as np
import pytest
from scipy import special, stats
from support.stats import ALPHA, SIGMAS, same_law
from support.studies import ROOT, pattern

import forebear
from forebear.errors import ForebearError
from forebear.models.simulator import simulator
from forebear.priors.draws import draw_prior
from forebear.starting.diyabc.header import read_header
from forebear.study.load import load_study

REAL = ROOT.parent / "shared/data/diyabc"
needs_real = pytest.mark.skipif(not REAL.exists(), reason="the real data files are absent")
DATA = """invented <NM=1NF>
Locus A <A>
Locus B <A>
Locus Y <Y>
Pop
north, 100104 201203 150
north, 100102 203203 152
Pop
south, 106108 201201 150
south, 104108 205207 154
"""
PRIORS = {
    "N1": "N UN[100,1000,0,0]",
    "N2": "N LU[10,1000,0,0]",
    "t1": "T UN[10,500,0,0]",
    "t2": "T NO[10,1000,300,200]",
    "db": "T UN[1,9,0,0]",
    "r": "A UN[0.1,0.9,0,0]",
}
MUTATION = """MEANMU UN[1.00E-004,1.00E-3,0.0005,2]
GAMMU GA[1.00E-005,1.00E-002,Mean_u,2]
MEANP UN[1.00E-001,3.00E-001,0.22,2]
GAMP GA[1.00E-002,9.00E-001,Mean_P,0]
MEANSNI UN[0,0,0,2]
GAMSNI GA[1.00E-009,1.00E-004,Mean_u_SNI,2]"""
SPLIT = "N1 N2; 0 sample 1; 0 sample 2; t1 merge 1 2"


def header(*scenarios, conditions=(), until=True, **priors):
    lines, priors = [each.split("; ") for each in scenarios or [SPLIT]], PRIORS | priors
    return "\n".join(
        [
            "data.mss\n6 parameters and 5 summary statistics\n",
            f"{len(lines)} scenarios: {' '.join(str(len(each)) for each in lines)}",
            *(f"scenario {n} [0.5] (2)\n" + "\n".join(each) for n, each in enumerate(lines, 1)),
            f"\nhistorical parameters priors ({len(priors)},{len(conditions)})",
            *(f"{name} {prior}" for name, prior in priors.items()),
            *conditions,
            "DRAW UNTIL" if conditions and until else "",
            "\nloci description (3)\nLocus_A_ <A> [M] G1 2 40\nLocus_B_ <A> [M] G1 2 30",
            "Locus_Y_ <Y> [M] G2 2 40\n\ngroup priors (2)",
            f"group G1 [M]\n{MUTATION}\ngroup G2 [M]\n{MUTATION}\n",
            "group summary statistics (5)\ngroup G1 [M] (4)\nNAL 1 2\nFST 2&1\nLIK 2&1",
            "group G2 [M] (1)\nHET 2\n\nscenario N1 µmic_1 pmic_1\n",
        ]
    )


def imported(folder, text, data=DATA, encoding="utf-8"):
    (folder / "header.txt").write_text(text, encoding=encoding)
    (folder / "DATA.mss").write_text(data)
    (folder / "s.yaml").unlink(missing_ok=True)
    return load_study(forebear.init(header=folder / "header.txt", out=folder / "s.yaml"))


def test_loci_and_statistics_are_carried_over(tmp_path):
    study = imported(tmp_path, header(), encoding="cp1252")
    assert list(study.main.priors) == ["N1", "N2", "t1", "µmic_1", "pmic_1", "µmic_2", "pmic_2"]
    own, y = study.main.model.locus_sets.values()
    assert (own.mutation.range, own.mutation.rate_shape) == ({"Locus A": 40, "Locus B": 30}, 2)
    assert own.mutation.p_shape is own.mutation.indel_rate is None
    assert (y.inheritance, y.mutation.rate_shape) == ("y", None)  # a lone locus has the mean
    assert study.file.analyses["scenario_1"].statistics == [
        "alleles.north",
        "alleles.south",
        "pairwise_fst.north.south",
        "assignment_likelihood.south.north",
        "G2.gene_diversity.south",
    ]
    assert study.file.assumptions == ["With no effect in any scenario, and so left out: t2, db, r."]


@pytest.mark.parametrize(
    ("written", "draw"),
    [
        ("UN[50,900,0,0]", lambda rng, n: rng.uniform(50, 900, n)),
        ("LU[50,900,0,0]", lambda rng, n: np.exp(rng.uniform(np.log(50), np.log(900), n))),
        ("NO[50,900,200,300]", lambda rng, n: rng.normal(200, 300, n)),
        ("LN[50,900,200,3]", lambda rng, n: rng.lognormal(np.log(200), np.log(3), n)),
        ("GA[50,900,200,2]", lambda rng, n: rng.gamma(2, 100, n)),
    ],
)
def test_priors_are_cut_by_drawing_again(tmp_path, written, draw):
    setup = imported(tmp_path, header(N1=f"N {written}")).main
    theirs = draw(np.random.default_rng(1), 20_000)
    ours = draw_prior(setup.priors, [], 1, np.arange(20_000))["N1"]
    assert same_law(ours, theirs[(theirs > 50) & (theirs < 900)])


def meeting_time(scenario, values, rng):
    """Of one gene from each sample, by DIYABC's own rules: sort the events, and move lineages."""
    first, *lines = (line.split() for line in scenario.split("; "))
    sizes = {str(n): eval(size, values) for n, size in enumerate(first, 1)}
    events = sorted(((eval(time, values), *rest) for time, *rest in lines), key=lambda e: e[0])
    places, now = [], 0
    for time, kind, *terms in [*events, (np.inf, "end")]:
        together = len(places) == 2 and places[0] == places[1]
        if together and (met := now + rng.exponential(2 * sizes[places[0]])) < time:
            return met
        now = time
        if kind == "sample":
            places.append(terms[0])
        elif kind == "varNe":
            sizes[terms[0]] = eval(terms[1], values)
        elif kind == "merge":
            places = [terms[0] if at == terms[1] else at for at in places]
        else:
            share = eval(terms[3], values)
            places = [terms[1 + (rng.random() > share)] if at == terms[0] else at for at in places]


@pytest.mark.parametrize(
    "scenario",
    [
        "N1 N2; 0 sample 1; 5 sample 2; t1-db varNe 2 20; t1 merge 1 2; t2 varNe 1 3000",
        "N1 N2; 0 sample 1; 0 sample 2; t1 varNe 1 50; t2 merge 2 1; t2 varNe 2 N1+N2",
        "N1 N2 30; 0 sample 1; 0 sample 2; t1 split 2 1 3 r; t1+t2 merge 1 3",
        "N1 N2; 0 sample 1; 0 sample 2; db split 1 1 2 r; t1+2000 merge 1 2",
        "N1 N2 30 900; 0 sample 1; 0 sample 2; t1 merge 3 1; t1 split 3 2 4 r; t1+900 merge 4 2",
    ],
)
def test_genes_meet_when_diyabcs_events_say(tmp_path, scenario):
    """Under single steps, two genes' squared difference is twice the rate times their age."""
    setup = imported(tmp_path, header(scenario)).main
    settings = setup.model.model_dump(include={"kind", "demography", "samples"})
    settings |= {"mutation": {"model": "smm", "rate": 0.01}}
    model, size = type(setup.model).model_validate(settings), 6000
    values = draw_prior(setup.priors, setup.constraints, 1, np.arange(size))
    rng, rows = np.random.default_rng(1), np.column_stack(list(values.values()))
    ages = [meeting_time(scenario, dict(zip(values, row, strict=True)), rng) for row in rows]
    simulated = simulator(model).data_sets(values, 1, np.arange(size))
    apart = np.array([each.alleles[0, 0, 0] - each.alleles[0, -1, 0] for each in simulated])
    gaps = apart**2 / 0.02 - ages
    assert abs(gaps.mean()) < SIGMAS * gaps.std() / size**0.5 < 0.2 * np.mean(ages)


def test_conditions_hold_where_both_parameters_are_and_may_change_the_weights(tmp_path):
    scenarios = SPLIT, SPLIT.replace("N2", "N1")
    study = imported(tmp_path, header(*scenarios, conditions=["N2<N1"]))
    assert [setup.constraints for setup in study.setups.values()] == [["N2 < N1"], []]
    assert not study.file.analyses["choice"].weights
    text = header(*scenarios, conditions=["N2<N1"], until=False, N2=PRIORS["N1"])
    weights = imported(tmp_path, text).file.analyses["choice"].weights
    assert weights == pytest.approx({"scenario_1": 0.25, "scenario_2": 0.5}, abs=0.003)


def test_what_is_not_carried_over_is_named(tmp_path, capsys):
    scenario = "N1 in; 0 sample 1; 0 sample 2; t1 merge 1 2; t1 varNe 1 N2; t2 varNe 1 N1"
    text = header(scenario, **{"in": "N UN[5,50,0,0]"}).replace("FST", "XYZ")
    study, printed = imported(tmp_path, text), capsys.readouterr().out
    assert study.main.constraints == ["t1 < t2"]
    for words in ("in is called x_in", "t1 < t2 was added", "XYZ is unknown"):
        assert words in printed
        assert words in " ".join(study.file.assumptions)


# Words of the refusal, and a change to a sound header that brings it. Undoing that is the cure.
@pytest.mark.parametrize(
    ("words", "old", "new"),
    [
        ("line 1: there is no other.mss", "data.mss", "other.mss"),
        ("line 2: expected a line like", "6 parameters", "six"),
        ("the number of lines of each scenario", "1 scenarios", "2 scenarios"),
        ("a prior probability above 0", "[0.5]", "[0]"),
        ("line 9: forebear has no event join", "merge", "join"),
        ("write it as TIME merge POP POP", "merge 1 2", "merge 1"),
        ("sizes for 2 populations", "merge 1 2", "merge 1 3"),
        ("must move to another population", "merge 1 2", "merge 1 1"),
        ("population 2 has ended before", "0 sample 1", "db merge 1 2"),
        ("descend from each other in a circle", "0 sample 1", "t1 merge 2 1"),
        ("this needs 900 < t1", "0 sample 2", "900 sample 2"),
        ("this scenario has 1 sample(s), but the data have 2", "0 sample 2", "5 varNe 2 N1"),
        ("T1 has no prior; did you mean 't1'", "t1 merge", "T1 merge"),
        ("cannot read t1--db", "t1 merge", "t1--db merge"),
        ("N1 has two priors", "N2 N", "N1 N"),
        ("write a prior as", "UN[100,1000,0,0]", "UN[1000,100,0,0]"),
        ("give LU a least value above 0", "LU[10,", "LU[0,"),
        ("the priors never meet this condition", "LU[10,1000", "LU[2000,3000"),
        ("these are SNPs", "Locus_A_ <A> [M] G1 2 40", "5000 <A> G1 from 1"),
        ("by a gamma law; write GA", "GAMMU GA", "GAMMU UN"),
        ("FST takes 2 of the samples 1 to 2", "FST 2&1", "FST 3&1"),
        ("4 statistics follow, not 5", "NAL 1 2", "NAL 1"),
        ("the project has 2 microsatellites, and the data have 3", "[M] G2 2 40", "[S] G2 99"),
        ("no microsatellite is in a group", "[M] G", "[M] G7"),
    ],
)
def test_a_faulty_header_gets_its_line_and_a_cure(tmp_path, words, old, new):
    with pytest.raises(ForebearError, match=rf"header.txt, (line \d+: .*)?{pattern(words)}"):
        imported(tmp_path, header(conditions=["N2<N1"]).replace(old, new))
    assert not (tmp_path / "s.yaml").exists()


def test_a_header_that_is_cut_short_is_refused(tmp_path):
    text = header()
    for end in range(0, text.index("HET 2") + 4, 3):
        (tmp_path / "header.txt").write_text(text[:end], encoding="utf-8")
        with pytest.raises(ForebearError, match=r"header.txt, line \d"):
            read_header(tmp_path / "header.txt")


@needs_real
@pytest.mark.parametrize("project", ["corvina", "toy1", "toy2"])
def test_real_projects_keep_their_names_and_statistics(tmp_path, project):
    path = next(REAL.glob(f"{project}/header*.txt"))
    study = load_study(forebear.init(header=path, out=tmp_path / "s.yaml"))
    columns = read_header(path).columns[1:]
    priors = list(study.main.priors)
    assert priors == columns[: len(priors)]
    assert len(study.observed) == {"corvina": 4, "toy1": 152, "toy2": 58}[project]


@needs_real
def test_our_statistics_have_the_distribution_of_diyabcs_stored_simulations(tmp_path):
    """Each of theirs is ranked among 400 of ours at its parameters."""
    study = load_study(forebear.init(header=REAL / "corvina/header.txt", out=tmp_path / "s.yaml"))
    files = sorted(REAL.glob("corvina/first_records*"))
    stored = np.vstack([np.loadtxt(path, skiprows=1, encoding="latin-1") for path in files])
    stored, each = np.unique(stored, axis=0), 400
    values = dict(zip(study.main.priors, stored[:, 1:7].repeat(each, axis=0).T, strict=True))
    ours = simulator(study.main.model).simulate(values, 1, np.arange(len(stored) * each))
    gaps = np.round(stored[:, None, 7:] - ours.reshape(len(stored), each, 4), 5)
    ranks = (gaps > 0).mean(axis=1) + (gaps == 0).mean(axis=1) / 2
    for column in ranks.T:
        assert stats.kstest(column, "uniform").pvalue > ALPHA
        assert abs(column.mean() - 0.5) < SIGMAS / (12 * len(stored)) ** 0.5


@needs_real
@pytest.mark.verify
def test_diyabcs_regression_on_our_simulations_gives_its_posterior(tmp_path):
    """The nearest 1 % of a million, moved by local linear regression on the logit scale."""
    study = load_study(forebear.init(header=REAL / "corvina/header.txt", out=tmp_path / "s.yaml"))
    priors, model, size = study.main.priors, simulator(study.main.model), 10**6
    values = draw_prior(priors, [], 1, np.arange(size))
    blocks = np.array_split(np.arange(size), size // model.block)
    simulated = np.vstack(
        [model.simulate({k: v[at] for k, v in values.items()}, 1, at) for at in blocks]
    )
    gaps = (simulated - list(study.observed.values())) / simulated.std(axis=0)
    near = np.argsort(squares := (gaps**2).sum(axis=1))[: size // 100]
    low, high = np.array([prior.bounds for prior in priors.values()]).T
    logits = special.logit((np.column_stack(list(values.values())) - low) / (high - low))

    def means(rows):
        roots = np.sqrt(1 - squares[rows] / squares[near[-1]])[:, None]
        terms = np.column_stack([np.ones(rows.size), gaps[rows]])
        slopes = np.linalg.lstsq(terms * roots, logits[rows] * roots)[0][1:]
        return low + (high - low) * special.expit(logits[rows] - gaps[rows] @ slopes).mean(axis=0)

    resampled = np.random.default_rng(1).choice(near, (100, near.size))
    errors = np.std(list(map(means, resampled)), axis=0) * 2**0.5  # DIYABC's run has as much
    lines = (REAL / "corvina/mmmq_original.txt").read_text("latin-1").splitlines()[-6:]
    stored = np.array([line.split()[1] for line in lines], dtype=float)
    assert (abs(means(near) - stored) < SIGMAS * errors).all()
