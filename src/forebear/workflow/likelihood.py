"""The steps of a maximum-likelihood fit: rounds of design and shards, then the surface."""

from typing import Any

from forebear.study.likelihood import MaximumLikelihood
from forebear.study.study import Study
from forebear.workflow.steps import Contents, Steps


def add_fit(
    steps: Steps, study: Study, name: str, analysis: MaximumLikelihood, frequencies: Any
) -> None:
    setup = study.setups[analysis.scenario]
    plain = analysis.model_dump(mode="json", exclude_none=True, exclude={"against", "shards"})
    spec: dict[str, Any] = {
        "place": f"analyses.{name}",
        "setup": setup,
        "analysis": plain,
        "seed": study.file.seed,
    }
    evaluated: list[Contents] = []
    for round_ in range(1, analysis.rounds + 1) if setup.estimated else ():
        folder = steps.path("likelihood", name, f"round-{round_}")
        steps.add(f"design/{name}/{round_}", **spec, round=round_, evaluated=list(evaluated))
        for shard in range(analysis.shards):
            share: dict[str, Any] = {
                "round": round_,
                "places": Contents(f"{folder}/places.json"),
                "share": [shard, analysis.shards],
            }
            steps.add(f"evaluate/{name}/{round_}/{shard}", **spec, **share, frequencies=frequencies)
            evaluated.append(Contents(f"{folder}/shard-{shard}.json"))
    steps.add(
        f"fit/{name}",
        **spec,
        frequencies=frequencies,
        evaluated=evaluated,
        stand_in=bool(study.stand_in),
    )
