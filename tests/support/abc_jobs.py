"""ABC's jobs, run in this process as the workflow would run them."""

import json
from itertools import count, pairwise

from forebear.data.stored import StatisticsFile
from forebear.jobs.job import Job
from forebear.jobs.scripts import load_main, script_of
from forebear.jobs.spec import File
from forebear.methods.abc.merge import merge_shards
from forebear.methods.abc.pools import (
    PilotFile,
    PilotSpec,
    SamplePriorSpec,
    SimulateSpec,
    StoredTable,
    Target,
)

_numbers = count()


def run_script(spec, job):
    load_main(script_of(spec.rule))(spec, job)


def statistics_file(folder, observed):
    path = folder / f"observed-{next(_numbers)}.json"
    path.write_text(json.dumps(observed))
    return StatisticsFile(path)


def reference_table(folder, setup, seed, edges, keep="all", distance=None, observed=None):
    """With a shard between each two edges."""
    folder, pool = folder / f"table-{next(_numbers)}", {"setup": setup, "seed": seed}
    pilot, parts = PilotFile(folder / "pilot.json"), [folder / f"{at}" for at in edges[:-1]]
    run_script(PilotSpec(**pool), Job([pilot.path]))
    targets = {"t": Target(distance, observed)} if distance else {}
    for part, draws in zip(parts, pairwise(edges), strict=True):
        run_script(SamplePriorSpec(**pool), Job([folder / "prior"], draws=draws))
        spec = SimulateSpec(**pool, pilot=pilot, keep=keep, targets=targets)
        run_script(spec, Job([part], inputs=[folder / "prior"]))
    merge_shards(parts, folder / "table")
    return StoredTable(File(folder / "table"), pilot, "t")
