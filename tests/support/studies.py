"""Small studies, and the command line as a user runs it."""

import copy
import re
import subprocess
import sys
from pathlib import Path

import yaml

from forebear.study.load import merge

ROOT = Path(__file__).parents[2]
FOREBEAR = Path(sys.executable).with_name("forebear")
COUNTS = "generation,F,MR,Mr,new_mutants\n1,22,18,9,\n2,25,17,9,\n3,31,26,12,\n4,32,37,17,2\n"


def uniform(low, high):
    return {"distribution": "uniform", "low": low, "high": high}


YLINKED = {
    "seed": 3,
    "model": {"kind": "ylinked"},
    "data": "counts.csv",
    "priors": {
        "m_R": uniform(0, 6),
        "m_r": uniform(0, 6) | {"point_mass": {"at": 0, "weight": 0.5}},
        "alpha": uniform(0, 1),
        "beta": 0.1,
    },
    "simulations": {"count": 60_000, "shard_size": 60_000, "keep": 1000},
    "analyses": {"near": {"method": "abc", "distance": "hellinger", "quantile": 0.01}},
}


def write_study(folder, changes=None, base=YLINKED, name="study.yaml", counts=COUNTS):
    folder.mkdir(parents=True, exist_ok=True)
    data = folder / "counts.csv"
    data.write_text(counts)
    (folder / name).write_text(yaml.safe_dump(merge(base, changes or {}), sort_keys=False))
    return folder / name


def edited(study, changes):
    """With values set by their paths, as a sweep does. None removes one."""
    study = copy.deepcopy(study)
    for path, value in changes.items():
        block, (*parents, last) = study, path.split(".")
        for key in parents:
            block = block[int(key) - 1] if isinstance(block, list) else block.setdefault(key, {})
        key = int(last) - 1 if isinstance(block, list) else last
        if value is None:
            del block[key]
        else:
            block[key] = copy.deepcopy(value)
    return study


def pattern(words):
    """For words of a message, where " … " stands for any others."""
    return ".*".join(map(re.escape, words.split(" … ")))


def forebear(*words, **options):
    command = [FOREBEAR, *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def succeeds(*words, **options):
    done = forebear(*words, **options)
    assert done.returncode == 0, done.stderr
    return done


COALESCENT = {
    "seed": 3,
    "model": {
        "kind": "coalescent",
        "demography": {"preset": "constant", "size": "N"},
        "samples": {"individuals": 10},
        "loci": 4,
        "mutation": {"model": "smm", "rate": 1e-3},
        "summaries": ["alleles", "size_variance"],
    },
    "data": {"statistics": {"alleles": 3.5, "size_variance": 1.1}},
    "priors": {"N": uniform(200, 2000)},
    "simulations": {"count": 100_000, "shard_size": 2000},
    "analyses": {
        "near": {"method": "abc", "distance": "relative", "tolerance": 0.15, "accept": 800}
    },
}


_LARGE = {"distribution": "log-normal", "log_mean": 10.5, "log_sd": 1}


def _history(*epochs):
    return {"demes": [{"name": "seals", "epochs": list(epochs)}]}


# The bottleneck and its rival, after Stoffel and others (2018).
SEAL = {
    "seed": 1,
    "model": {
        "kind": "coalescent",
        "demography": _history(
            {"start_size": "before", "end_time": "start"},
            {"start_size": "N_bot", "end_time": "end"},
            {"start_size": "after"},
        ),
        "samples": {"individuals": 40},
        "mutation": {"model": "gsm", "rate": "mu", "p": "p", "range": 30},
        "summaries": ["alleles", "gene_diversity", "size_variance", "m_ratio"],
    },
    "priors": {
        "before": _LARGE,
        "after": _LARGE,
        "N_bot": uniform(1, 500),
        "start": uniform(10, 70),
        "end": uniform(1, 30),
        "mu": uniform(1e-5, 4e-4),
        "p": uniform(0, 0.3),
    },
    "constraints": ["start > end + 5", "N_bot < before", "N_bot < after"],
    "scenarios": {
        "stable": {
            "model": {
                "demography": _history(
                    {"start_size": "before", "end_time": "start"}, {"start_size": "after"}
                )
            }
        }
    },
    "analyses": {
        "choice": {
            "method": "model-choice",
            "scenarios": ["main", "stable"],
            "distance": "euclidean",
            "quantile": 0.005,
            "pseudo_observed": 20,
        }
    },
}
