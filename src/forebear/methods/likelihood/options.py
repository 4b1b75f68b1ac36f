"""The options of `forebear likelihood`, which states a model in scaled parameters."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forebear.settings.base import Count, Number, Problem, Section, Seed

INFINITE_SITES = "infinite-sites"
_Rate = Annotated[Number, Field(ge=0, le=1e4)]


class ScaledOptions(Section):
    """A parameter that is left out is fitted. docs/likelihood.md explains each."""

    mutation: Literal["kam", "smm", "gsm", "infinite-sites"]
    alleles: Annotated[Count, Field(ge=2)] | None = None
    theta: Annotated[Number, Field(ge=1e-6, le=1e4)] | None = None
    p: Annotated[Number, Field(ge=0, le=0.99)] | None = None
    migration: list[_Rate] | None = None
    structure: str | None = None
    relative_sizes: list[_Rate] | None = None
    growth: Annotated[Number, Field(ge=0, lt=1e4)] | Literal["fit"] | None = None
    proposal: str = "auto"
    histories: int | None = None
    seed: Seed = 1

    @model_validator(mode="after")
    def _fit_the_mutation(self) -> Self:
        for key, only in (("alleles", "kam"), ("p", "gsm"), ("growth", INFINITE_SITES)):
            if getattr(self, key) is not None and self.mutation != only:
                cure = "use a study" if key == "growth" else "remove it"
                raise Problem(f"it applies only to {only}; {cure}", key)
        return self

    @property
    def stated(self) -> dict[str, float | None]:
        """The parameters other than those of structure, with None for each that is fitted."""
        stated = {"theta": self.theta, "p": self.p}
        if self.growth is not None:
            stated["growth"] = None if self.growth == "fit" else self.growth
        return stated
