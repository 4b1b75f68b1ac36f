rule check:
    """A predictive check, calibration, sensitivity to the tolerance, or a choice of scenario."""
    input:
        spec=RUN.spec("check/{check}"),
        needs=RUN.inputs("check/{check}"),
    output:
        "{study}/checks/{check}/summary.tsv",
        "{study}/checks/{check}/details.tsv",
    log:
        "{study}/logs/check/{check}.log",
    shell:
        command("check")
