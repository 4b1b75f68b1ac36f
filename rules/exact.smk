rule exact:
    input:
        spec=RUN.spec("exact/{analysis}"),
    output:
        "{study}/posteriors/{analysis}.exact.parquet",
    log:
        "{study}/logs/exact/{analysis}.log",
    shell:
        command("exact")
