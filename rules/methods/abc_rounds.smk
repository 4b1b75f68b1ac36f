FIRST_ROUND = 2


wildcard_constraints:
    table=r"statistics[\d-]*",
    start=r"\d+",
    stop=r"\d+",


def all_shards(found):
    return RUN.paths(RUN.planned(found, "merge/{scenario}/{table}").spec.shards)


def needed_shards(found):
    """All of them; or, when going on until enough are accepted, as many as the rounds ask for."""
    shards = all_shards(found)
    if f"count_accepted/{found.scenario}/{found.table}" not in RUN.jobs(found):
        return shards
    made, wanted = 0, min(FIRST_ROUND, len(shards))
    while made < wanted:
        verdict = checkpoints.count_accepted.get(**found, stop=wanted).output[0]
        made, wanted = wanted, int(Path(verdict).read_text())
    return shards[:made]


def last_shard(wildcards, input):
    """Thousands of paths would not fit on a command line; the spec lists the ones before it."""
    return input.shards[-1] if isinstance(input.shards, list) else input.shards
