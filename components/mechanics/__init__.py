"""Masses, springs and contacts that move along one line."""

from .elements import Contact, Damper, Fixed, Force, Mass, Spring
from .flanges import Compliant, Flange
from .friction import Friction

__all__ = ["Compliant", "Contact", "Damper", "Fixed", "Flange", "Force", "Friction", "Mass", "Spring"]
