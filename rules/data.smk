rule stand_in:
    """Simulated data in place of real ones, from stated parameters and a seed of their own."""
    input:
        spec=RUN.spec("stand_in/{data}"),
    output:
        "{study}/stand-in/{data}.json",
        "{study}/stand-in/{data}.alleles.json",
    log:
        "{study}/logs/stand_in/{data}.log",
    shell:
        command("stand_in")
