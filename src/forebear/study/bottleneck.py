"""Bottleneck tests as a study file, or the command line, states them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forebear.study.base import Count, Number, Positive, Problem, Section, Share
from forebear.study.mutation import Iam, Smm, Tpm

TABLES = ("tests", "loci", "mutation-models", "power", "mode-shift")
Replicates = Annotated[Count, Field(ge=200, le=10**6)]


class Bottleneck(Section):
    """[Tests for a recent change of size](bottleneck.md) in each population. Needs no `model`."""

    method: Literal["bottleneck"]
    mutation: Literal["iam", "smm", "tpm"]
    """The mutation model at equilibrium."""
    single_step: Share = 0.7
    """For `tpm`: the share of mutations that are single steps."""
    variance: Annotated[Number, Field(ge=1, le=1000)] = 30.0
    """For `tpm`: the mean squared size of the other steps."""
    replicates: Replicates = 10_000
    """Simulated samples per locus."""
    theta: Annotated[Positive, Field(le=1000)] | None = None
    """Find M's critical value at this θ, as Garza and Williamson do, and not given the alleles."""

    @model_validator(mode="after")
    def _fits_the_model(self) -> Self:
        for name in ("single_step", "variance"):
            if (
                self.mutation != "tpm"
                and getattr(self, name) != Bottleneck.model_fields[name].default
            ):
                raise Problem("this applies only to tpm; remove it", name)
        if self.theta and self.mutation == "iam":
            raise Problem("this is for M, which needs sizes; remove it, or use smm or tpm", "theta")
        return self

    @property
    def process(self) -> Iam | Smm | Tpm:
        if self.mutation == "tpm":
            return Tpm(
                model="tpm", rate=0, single_step=self.single_step, step_variance=self.variance
            )
        return Iam(model="iam", rate=0) if self.mutation == "iam" else Smm(model="smm", rate=0)
