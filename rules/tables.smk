rule posterior:
    input:
        spec=RUN.spec("posterior"),
        samples=RUN.inputs("posterior"),
    output:
        report(
            "{study}/estimates.tsv",
            caption="captions/estimates.rst",
            category="{study}",
            labels={"item": "estimates"},
        ),
        "{study}/diagnostics.tsv",
    log:
        "{study}/logs/posterior.log",
    shell:
        command("posterior")


rule mse:
    input:
        spec=RUN.spec("mse"),
        samples=RUN.inputs("mse"),
    output:
        "{study}/mse.tsv",
    log:
        "{study}/logs/mse.log",
    shell:
        command("mse")


rule compare:
    input:
        spec=RUN.spec("compare"),
        samples=RUN.inputs("compare"),
    output:
        "{study}/comparison.tsv",
    log:
        "{study}/logs/compare.log",
    shell:
        command("compare")


rule experiment:
    input:
        spec=RUN.spec("experiment/{analysis}"),
    output:
        "{study}/tables/{analysis}.tsv",
    log:
        "{study}/logs/experiment/{analysis}.log",
    shell:
        command("experiment")


rule newick:
    input:
        spec=RUN.spec("newick/{analysis}"),
        table=RUN.inputs("newick/{analysis}"),
    output:
        "{study}/trees/{analysis}.nwk",
    log:
        "{study}/logs/newick/{analysis}.log",
    shell:
        command("newick")


rule sweep:
    input:
        spec=RUN.spec("sweep"),
        samples=RUN.inputs("sweep"),
    output:
        "{study}/sweep.tsv",
        "{study}/sweep-scores.tsv",
    log:
        "{study}/logs/sweep.log",
    shell:
        command("sweep")
