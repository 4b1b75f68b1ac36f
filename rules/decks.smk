for target in RUN.named_targets:

    rule:
        """Everything that one case, or one deck, makes."""
        name:
            target
        input:
            RUN.files_of(target),


rule deck_page:
    """Write a deck's page: its slides in order, with our figures and numbers."""
    input:
        inputs_of("deck_page/{deck}"),
    output:
        RUN.path("{deck}.md"),
    log:
        RUN.path(".run/logs/deck_page/{deck}.log"),
    wildcard_constraints:
        deck=RUN.decks,
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job("scripts/decks/deck_page.py"),
    shell:
        command()


if RUN.has_every_case:

    rule scoreboard:
        """Write the page that counts which of the decks' numbers agree with ours."""
        input:
            inputs_of("scoreboard"),
        output:
            RUN.path("README.md"),
        log:
            RUN.path(".run/logs/scoreboard.log"),
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=job("scripts/decks/scoreboard.py"),
        shell:
            command()

    rule publish:
        """Copy the pages, figures and small tables of a full-scale run to results/published."""
        input:
            inputs_of("publish"),
        log:
            RUN.path(".run/logs/publish.log"),
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=job("scripts/decks/publish.py"),
        shell:
            command()
