# Written from the registry of methods by `make stubs`.
from jostle.methods.spectra import SpectraSettings as SpectraSettings
from jostle.methods.linear import LinearSettings as LinearSettings
from jostle.methods.features import FeaturesSettings as FeaturesSettings
from jostle.methods.shakes import ShakesSettings as ShakesSettings
from jostle.methods.comfort import ComfortSettings as ComfortSettings
from jostle.methods.vibration import VibrationSettings as VibrationSettings
from jostle.methods.steps import StepsSettings as StepsSettings
from jostle.methods.days import DaysSettings as DaysSettings
from jostle.methods.route import RouteSettings as RouteSettings

class MethodSettings(RouteSettings, DaysSettings, StepsSettings, VibrationSettings, ComfortSettings, ShakesSettings, FeaturesSettings, LinearSettings, SpectraSettings): ...
