rule stand_in:
    """Simulated data in place of real ones, from stated parameters and a seed of their own."""
    input:
        spec=RUN.spec("stand_in"),
    output:
        "{study}/stand-in.json",
    log:
        "{study}/logs/stand_in.log",
    shell:
        command("stand_in")
