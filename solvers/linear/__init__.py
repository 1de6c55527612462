"""Linear models of any model, and their analysis."""

from .frequency import FrequencyResponse, Margins
from .linearization import linearize
from .mechanical import MechanicalModel
from .modes import Mode
from .state_space import LinearModel
from .step import StepResponse

__all__ = ["FrequencyResponse", "LinearModel", "Margins", "MechanicalModel", "Mode", "StepResponse", "linearize"]
