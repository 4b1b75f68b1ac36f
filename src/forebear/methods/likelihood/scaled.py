"""The models of `forebear likelihood`, in scaled parameters: θ = 2cμ and γ = 2cm."""

from typing import Any

from forebear.errors import ForebearError
from forebear.scenarios.setup import Setup
from forebear.settings.faults import from_options

COPIES = 1e7  # any large number: only the scaled parameters matter
STRUCTURES = ("matrix", "island", "stepping-stone")
_MOST_IN_A_MATRIX = 4
_RANGES = {
    "theta": {"distribution": "log-uniform", "low": 0.01, "high": 300},
    "p": {"distribution": "uniform", "low": 0, "high": 0.9},
    "gamma": {"distribution": "log-uniform", "low": 0.01, "high": 100},
    "growth": {"distribution": "log-uniform", "low": 0.01, "high": 1000},
}
# Growth began when the size was e^15 times smaller, or else long before any common ancestor.
_GROWING = {
    "demes": [
        {
            "name": "population",
            "epochs": [
                {
                    "start_size": f"{COPIES} * exp(-15 * growth / (growth + 0.15))",
                    "end_time": f"{15 * COPIES} / (growth + 0.15)",
                },
                {"end_size": COPIES},
            ],
        }
    ]
}


def _rate(name: str) -> str:
    """Returns the expression for a scaled parameter as a rate per generation."""
    return f"{name} / {2 * COPIES}"


def _demography(populations: int, structure: str) -> tuple[dict[str, Any], list[str]]:
    """Returns the demography's block of a study, and the names of its migration parameters."""
    if populations == 1:
        return {"preset": "constant", "size": COPIES}, []
    if structure == "matrix":
        if populations > _MOST_IN_A_MATRIX:
            raise ForebearError(
                f"a free matrix takes {_MOST_IN_A_MATRIX} populations at most; "
                "use --structure island, or --populations"
            )
        demes = range(1, populations + 1)
        rates = {f"d{a}": {f"d{b}": _rate(f"gamma_{a}{b}") for b in demes if b != a} for a in demes}
        names = [f"gamma_{a}{b}" for a in demes for b in demes if b != a]
        sizes = dict.fromkeys(rates, COPIES)
        return {"preset": "matrix", "sizes": sizes, "migration": rates}, names
    layout = (
        {"demes": populations} if structure == "island" else {"shape": [populations], "wrap": False}
    )
    return {"preset": structure, "size": COPIES, "migration": _rate("gamma"), **layout}, ["gamma"]


def scaled_setup(
    populations: int,
    structure: str | None,
    mutation: str,
    alleles: int,
    given: dict[str, float | None],
    migration: list[float] | None,
    sizes: list[float] | None = None,
) -> Setup:
    """Returns a haploid model with its ranges, whose parameters are scaled by twice the size.

    Args:
        structure: One of `STRUCTURES`. By default a matrix for two populations, and else islands.
        alleles: K, under KAM.
        given: Values of `theta`, `p` and `growth`. One that is None or missing is fitted, except
            that without `growth` the size is constant.
        migration: The value of each γ, or None to fit them.
        sizes: Each population's relative size, for a matrix.
    """
    structure = structure or ("matrix" if populations <= 2 else "island")
    if structure not in STRUCTURES:
        raise ForebearError(f"option --structure: choose from {', '.join(STRUCTURES)}")
    demography, gammas = _demography(populations, structure)
    if "growth" in given:
        if populations > 1:
            raise ForebearError(
                "option --growth: it is for one population; use --pool all, or a study"
            )
        demography = _GROWING
    if sizes is not None:
        if len(sizes) != len(demography.get("sizes", ())) or min(sizes) <= 0:
            raise ForebearError(
                "option --relative-sizes: give a number above 0 for each population of a matrix"
            )
        demography["sizes"] = {f"d{n}": COPIES * size for n, size in enumerate(sizes, 1)}
    if migration is not None:
        if len(migration) != len(gammas):
            wanted = (
                f"give {','.join(gammas)}" if gammas else "there is one population, so remove it"
            )
            raise ForebearError(f"option --migration: {wanted}")
        given = given | dict(zip(gammas, migration, strict=True))
    extra: dict[str, dict[str, Any]] = {"kam": {"alleles": alleles}, "gsm": {"p": "p"}}
    names = ["theta", *(["p"] if mutation == "gsm" else []), *gammas, *given.keys() & {"growth"}]
    model = {
        "kind": "coalescent",
        "ploidy": 1,
        "demography": demography,
        "samples": {"individuals": 2},
        "mutation": {"model": mutation, "rate": _rate("theta"), **extra.get(mutation, {})},
    }
    priors = {
        name: _RANGES[name.partition("_")[0]] if given.get(name) is None else given[name]
        for name in names
    }
    return from_options(Setup, {"model": model, "priors": priors})
