"""Scenarios: any one model with its priors. Every kind of model has a place in this list."""

from typing import Annotated

from pydantic import Field

from forebear.markers.shared.coalescent import Coalescent
from forebear.models.binomial.settings import Binomial
from forebear.models.custom.settings import Custom
from forebear.models.ylinked.settings import YLinked

AnyModel = Annotated[YLinked | Coalescent | Binomial | Custom, Field(discriminator="kind")]
