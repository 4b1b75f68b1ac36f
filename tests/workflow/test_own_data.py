"""From a user's file to a study, and from a study to files."""

import re

import numpy as np
import pytest
import yaml
from support.coalescent import model
from support.studies import COALESCENT, COUNTS, write_study
from support.warned import codes_of, text_of

import forebear
from forebear.data.options import ReadOptions
from forebear.errors import ForebearError
from forebear.files.tsv import read_tsv
from forebear.home import templates as known
from forebear.markers.microsatellites.simulation.genotypes import MicrosatelliteSimulator
from forebear.models.simulator import simulator
from forebear.starting import from_template
from forebear.study.load import SCALES, Overrides, load_study
from forebear.workflow import datasets
from forebear.workflow.run import Run

GENEPOP = """two sites
a
b
Pop
north, 100104 201203
north, 100102 000000
north, 102000 203207
Pop
south, 106108 201201
south, 104108 205207
"""


def started(folder, template, text=None, name="my data.txt", **reading):
    data = None
    if text:
        data = folder / name
        data.write_text(text)
    return load_study(
        from_template.write_study(template, folder / "s.yaml", data, ReadOptions(**reading))[0]
    )


@pytest.mark.parametrize("scale", SCALES)
def test_every_template_is_a_valid_example(scale):
    names = {load_study(path, Overrides(scale)).name for path in known().values()}
    assert names == {
        "ylinked",
        "recovery",
        "recombination",
        "admixture",
        "temporal",
        "size-change",
        "divergence",
        "colonisation",
        "custom",
        "decline",
        "migration",
        "isolation-with-migration",
    }


@pytest.mark.parametrize(
    ("template", "text", "statistic", "value"),
    [
        ("ylinked", COUNTS, "MR_4", 37),
        ("size-change", GENEPOP, "alleles", 3),
        ("divergence", GENEPOP, "size_variance.south", (11 / 12 + 9 / 4) / 2),
        ("colonisation", GENEPOP, "alleles.south", 3),
        ("custom", "3\n0\n" * 50, "mean", 1.5),
    ],
)
def test_init_fits_a_template_to_the_data(tmp_path, template, text, statistic, value):
    study = started(tmp_path, template, text, name='it\'s: #1 "data".txt')
    assert study.observed[statistic] == pytest.approx(value)
    assert not study.stand_in
    assert not study.file.truth


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "s.py").write_text("mine")
    with pytest.raises(ForebearError, match="already exists"):
        started(tmp_path, "custom")
    assert [path.name for path in tmp_path.iterdir()] == ["s.py"]


def test_simulated_data_copy_sample_sizes_and_gaps(tmp_path):
    """And the simulator's statistics are those that the written file gives when it is read."""
    study = started(tmp_path, "divergence", GENEPOP)
    chosen = {"N_1": 900, "N_2": 900, "N_A": 900, "T": 500, "mu": 1e-2, "shape": 9, "p": 0.3}
    (path,) = forebear.simulate(study.path, tmp_path / "out", parameters=chosen)
    assert [locus["genes"] for locus in forebear.stats(path)["loci"]] == [9, 8]
    assert read_tsv(tmp_path / "out/parameters.tsv")[0]["T"] == "500"
    again = load_study(known()["divergence"], Overrides(data=path))
    spec = study.setups["main"].model
    assert again.setups["main"].model.untyped == spec.untyped == [[5], [2, 3]]
    values = {name: np.array([float(value)]) for name, value in chosen.items()}
    (row,) = simulator(spec).simulate(values, study.file.seed, np.array([datasets._FIRST_DRAW]))
    names = again.setups["main"].model.statistics()
    assert row == pytest.approx([again.observed[name] for name in names])


def test_gaps_fall_on_random_genes_in_one_population():
    """Genes come out of the urn in order of age, so the first two are not a fair pair."""
    spec = model(
        {"preset": "constant", "size": 500},
        10,
        untyped=[list(range(2, 20))],
        summaries=["gene_diversity"],
    )
    diversity = MicrosatelliteSimulator(spec).simulate({}, 1, np.arange(20_000))
    assert diversity.mean() == pytest.approx(1 - 1 / np.sqrt(5), abs=4 * 0.5 / np.sqrt(20_000))


def test_simulated_counts_can_be_analysed(tmp_path):
    paths = forebear.simulate(known()["ylinked"], tmp_path, replicates=2)
    first, second = (
        load_study(known()["ylinked"], Overrides(data=path)).observed for path in paths
    )
    assert first["F_1"] == 40
    assert first != second
    with pytest.raises(ForebearError, match="already holds data sets"):
        forebear.simulate(known()["ylinked"], tmp_path)


def test_data_that_do_not_fit_the_model_are_refused(tmp_path):
    (tmp_path / "g").write_text(GENEPOP)
    with pytest.raises(ForebearError, match=r"1 sample\(s\), but the data have 2.*north, south"):
        load_study(known()["size-change"], Overrides(data=tmp_path / "g"))
    with pytest.raises(ForebearError, match="look like ranks"):
        started(tmp_path, "size-change", GENEPOP, sizes=False)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return {'mean': 1 / 0}", r"s.py, line 2: ZeroDivisionError.*given {'rate'"),
        ("return {'mean': 1, 'zero': 2}", "returned no 'zeros'; did you mean 'zero'"),
        ("return 3", "return a dict with one number"),
        ("return (", r"s.py, line 2: SyntaxError"),
    ],
)
def test_faults_in_a_custom_model_point_at_its_code(tmp_path, body, message):
    before = started(tmp_path, "custom").file.model
    (tmp_path / "s.py").write_text(f"def simulate(parameters, rng):\n    {body}\n")
    after = load_study(tmp_path / "s.yaml").file.model
    assert after.checksum != before.checksum
    with pytest.raises(ForebearError, match=message):
        simulator(after).simulate({"rate": np.ones(1), "dispersion": np.ones(1)}, 1, np.arange(1))


def test_a_custom_draw_depends_only_on_its_number(tmp_path):
    custom = simulator(started(tmp_path, "custom").file.model)

    def rows(draws):
        return custom.simulate(
            dict.fromkeys(("rate", "dispersion"), np.full(len(draws), 3.0)), 1, np.array(draws)
        )

    whole = rows([0, 1, 2, -5])
    assert (whole[[3, 1]] == rows([-5, 1])).all()
    assert len(np.unique(whole, axis=0)) == 4


def test_options_for_genotypes_are_checked(tmp_path):
    with pytest.raises(ForebearError, match="did you mean 'motif'"):
        forebear.stats(tmp_path / "any", motiv=2)
    with pytest.raises(ForebearError, match="only to a genotype file"):
        load_study(write_study(tmp_path, {"data": {"motif": 2}}, COALESCENT))


def test_choosing_a_population_leaves_the_guesses_to_the_whole_file(tmp_path):
    """Alone, `few` would look like a ladder of 6, and its ranks like sizes."""

    def read(few, many):
        rows = ["t", "a", "Pop", f"few, {few}", "Pop", *(f"many, {each}" for each in many)]
        (tmp_path / "g").write_text("\n".join(rows))
        return forebear.stats(tmp_path / "g", populations=["few"])["loci"][0]

    assert read("100106", ["102104", "108110"])["motif"] == 2
    assert read("011014", ["001002", "003004"])["size_variance"] is None


def test_linkage_that_does_not_fit_the_data_is_reported(tmp_path):
    assert not started(tmp_path, "size-change", "DYS19,DYS390\n14,23\n15,24\n15,25\n").warnings
    (tmp_path / "g").write_text(GENEPOP.replace("Pop\nsouth", "south"))
    assert "fully linked" in text_of(
        load_study(tmp_path / "s.yaml", Overrides(data=tmp_path / "g")).warnings
    )
    y = load_study(known()["size-change"], Overrides(data=tmp_path / "my data.txt"))
    assert "treated as unlinked" in str(y.warnings[-1])


def test_allele_counts_are_not_taken_for_a_y_chromosome(tmp_path):
    study = started(tmp_path, "decline", "2\n3\n10 6 4\n0 1 3\n2\n15 5\n0 2\n", format="msvar")
    assert not study.setups["main"].model.linked
    assert codes_of(study.warnings) == ["gene-copies"]


def test_edits_that_users_make_to_a_template(tmp_path):
    path = started(tmp_path, "size-change").path
    text = path.read_text()
    path.write_text(text + "constraints: [N_now < N_then]\n")
    assert [setup.constraints for setup in load_study(path).setups.values()] == [
        ["N_now < N_then"],
        [],
    ]
    path.write_text(text + "sweep: {over: {analyses.choice.training: [1000, 2000]}}\n")
    assert "choice" in load_study(path).swept
    for edited, message in (
        (
            text.replace("\nanalyses:\n", "\nanalyses:\n  fit: {method: likelihood}\n"),
            "with no range or rate_shape",
        ),
        (
            text + "sweep: {over: {title: [one, other]}}\n",
            "gives the same analysis",
        ),
        (text.replace("50_000", "50,000"), "a comma splits this number"),
    ):
        path.write_text(edited)
        with pytest.raises(ForebearError, match=message):
            load_study(path)


def test_populations_are_never_matched_against_their_names(tmp_path):
    path = started(tmp_path, "migration", GENEPOP).path
    text = path.read_text()
    path.write_text(text.replace("north:", "South:").replace("south:", "North:"))
    assert load_study(path).frequencies.populations == ["south", "north"]
    path.write_text(text.replace("south:", "other:").replace("north:", "south:"))
    with pytest.raises(ForebearError, match="south would get population north"):
        load_study(path)


def with_kam(text):
    text = re.sub(r"(?m)^  p: .*\n", "", text)
    return text.replace("model: gsm", "model: kam").replace("p: p}", "alleles: 3}")


def test_faults_of_an_mcmc_study_show_before_any_job(tmp_path):
    path = started(tmp_path, "migration", GENEPOP).path
    with pytest.raises(ForebearError, match="no ABC analysis"):
        Run({"study": path, "simulations": 1000})
    text = path.read_text()
    for edited, message in (
        (with_kam(text), "a has 5 alleles, but K is 3"),
        (text.replace("\n  mcmc:", "\n  long:"), "quick.analyses.mcmc: the study has no analysis"),
        (text.replace("format: 1", "format: '1'"), "without quotes"),
    ):
        path.write_text(edited)
        with pytest.raises(ForebearError, match=message):
            load_study(path)


def test_init_drops_no_population_that_was_asked_for(tmp_path):
    with pytest.raises(ForebearError, match="this template takes 1"):
        started(tmp_path, "decline", GENEPOP, populations=["north", "south"])


def test_kam_is_no_special_case_of_stepwise_mutation(tmp_path):
    path = started(tmp_path, "decline", GENEPOP).path
    study = yaml.safe_load(path.read_text())
    study["priors"]["mu"], study["quick"], study["derived"] = 5e-4, {}, {}
    del study["model"]["mutation"]["rate_shape"], study["priors"]["shape"]
    kam = {"model": "kam", "alleles": 9, "rate": "mu"}
    study["scenarios"] = {"kam": {"model": {"mutation": kam}, "priors": {"T": 10}}}
    study["analyses"] = {
        "few": {"method": "likelihood", "scenario": "kam"},
        "many": {"method": "likelihood", "against": "few"},
    }
    path.write_text(yaml.safe_dump(study))
    with pytest.raises(ForebearError, match="only of kam"):
        load_study(path)
