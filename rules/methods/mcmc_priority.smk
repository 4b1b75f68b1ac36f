FIRST_CHAIN = next((x for x in RUN.specs_of("chain") if not x.analysis.is_marginal), None)


def chain_priority(wildcards):
    """One chain starts early and the others late, so that their kernel is compiled only once."""
    spec = RUN.planned(wildcards, "chain/{analysis}/{number}").spec
    return 20 if spec is FIRST_CHAIN else 0 if spec.analysis.is_marginal else -1
