from forebear.plotting.settings import SUFFIXES


wildcard_constraints:
    study=RUN.studies,
    scenario=r"[\w-]+",
    analysis=r"[\w-]+",
    data=r"\w+",
    figure=r"[\w-]+",


def inputs_of(key):
    """A job's inputs: the spec with this key, and every file that the spec names."""
    return unpack(RUN.inputs(key))


def job(script):
    """The start of a job's command: its folder, its Python, its script and its spec.

    Snakemake does not record a parameter that reads `input`, so moving Python reruns nothing.
    """
    return lambda wildcards, input: RUN.job(script, input.spec)


def command(arguments=""):
    """A quoted shell call starts faster than `script:`, and can be run again by hand."""
    return f"{{params.job}} {arguments} --outputs {{output:q}} 2> {{log:q}}"


def per_attempt(amount):
    """Memory in MB or run time in minutes, which grows each time that a failed job is retried."""
    return lambda wildcards, attempt: amount * attempt


def figure_files():
    """A figure as PNG, PDF and SVG, and the table of the values that it shows."""
    picture = report(
        "{study}/figures/{figure}.png",
        caption=str(HOME / "rules" / "captions" / "figure.rst"),
        category="{study}",
        labels={"item": "{figure}"},
    )
    return [picture, *(f"{{study}}/figures/{{figure}}{suffix}" for suffix in SUFFIXES[1:])]


def caption(wildcards):
    """The caption of a figure in Snakemake's own report."""
    return RUN.plan(wildcards).figures[wildcards.figure].caption
