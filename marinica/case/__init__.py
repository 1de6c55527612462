"""Case files: the schema that each system extends, and reading a case against it."""

from .errors import CaseError
from .keys import option, quantity
from .schema import Case, ExistingFile, Section, Water

__all__ = ["Case", "CaseError", "ExistingFile", "Section", "Water", "option", "quantity"]
