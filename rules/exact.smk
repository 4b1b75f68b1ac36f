rule exact:
    input:
        spec=RUN.spec("exact/{analysis}"),
        data=RUN.inputs("exact/{analysis}"),
    output:
        "{study}/posteriors/{analysis}.exact.parquet",
    log:
        "{study}/logs/exact/{analysis}.log",
    shell:
        command("exact")


rule prior:
    input:
        spec=RUN.spec("prior/{analysis}"),
        data=RUN.inputs("prior/{analysis}"),
    output:
        "{study}/posteriors/{analysis}.prior.parquet",
    log:
        "{study}/logs/prior/{analysis}.log",
    shell:
        command("prior")
