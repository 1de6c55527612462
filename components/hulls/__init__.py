"""Hull shapes, their exact hydrostatics, and their buoyancy as a component."""

from .buoyancy import HullBuoyancy
from .floating import RightingLevers, float_at, float_with_free_trim, righting_levers
from .forms import box_hull, tanker_hull, wigley_hull
from .hull import Hull, HullError
from .immersion import Immersion, immerse
from .loft import hull_from_sections
from .reading import read_hull
from .repair import hull_from_triangles
from .sections import Bonjean, bonjean_curves

__all__ = [
    "Bonjean",
    "Hull",
    "HullBuoyancy",
    "HullError",
    "Immersion",
    "RightingLevers",
    "bonjean_curves",
    "box_hull",
    "float_at",
    "float_with_free_trim",
    "hull_from_sections",
    "hull_from_triangles",
    "immerse",
    "read_hull",
    "righting_levers",
    "tanker_hull",
    "wigley_hull",
]
