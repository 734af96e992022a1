"""The methods of `analyze`. A new one is a module here and a line below."""

from jostle.batch.steps.activity import ActivityStep
from jostle.batch.steps.base import Step
from jostle.batch.steps.comfort import ComfortStep
from jostle.batch.steps.features import FeaturesStep
from jostle.batch.steps.linear import LinearStep
from jostle.batch.steps.shakes import ShakesStep
from jostle.batch.steps.spectra import SpectraStep

STEPS: dict[str, type[Step]] = {
    "spectra": SpectraStep,
    "linear": LinearStep,
    "activity": ActivityStep,
    "features": FeaturesStep,
    "shakes": ShakesStep,
    "comfort": ComfortStep,
}
