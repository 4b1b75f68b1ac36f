rule publish:
    """Copy the small tables and figures of a full-scale run to results/published."""
    input:
        RUN.targets,
    params:
        scale=RUN.config.scale,
        folder=str(HOME / "results" / "published"),
    shell:
        "{PYTHON:q} -P {SCRIPTS:q}/publish.py {params.scale} {params.folder:q} {input:q}"
