"""The one table that says which step makes each layer, from which layers and settings.

Every argument of a step is written out: it is a setting, another entry here, the `scene` or the `weather`.
`Layer` entries can be mapped, saved, explained and replaced; bare rules are plumbing. The words are those of
`evapolab.model.engine.rules`. A name that means nothing, or a parameter left out, stops the import.
"""

from evapolab.model.engine.checking import check_wiring, joined
from evapolab.model.engine.rules import Layer, Wiring
from evapolab.model.method.wiring.checks import CHECKS, GATES
from evapolab.model.method.wiring.evapotranspiration import AFTER_DAILY_ET, EVAPOTRANSPIRATION
from evapolab.model.method.wiring.models import BY_MODEL, DAILY_ET, MODELS
from evapolab.model.method.wiring.radiation import RADIATION
from evapolab.model.method.wiring.scene import SCENE, SUN_AND_AIR
from evapolab.model.method.wiring.surface import SURFACE
from evapolab.model.method.wiring.weather import WEATHER
from evapolab.model.settings.fields import DECLARATIONS

MAIN_LAYERS = (
    *("albedo", "ndvi", "savi", "lai", "emissivity", "ts", "rn", "g", "h", "le", "ef", "etrf"),
    *("et_hourly", "et_daily", "kc", "share", "quality"),
)
MODIS_LAYERS = ("nir2", "view_zenith")
LAND_COVER_LAYERS = ("land_cover", "pure_land_cover")

_PARTS = (
    SCENE,
    WEATHER,
    SUN_AND_AIR,
    SURFACE,
    RADIATION,
    *(model.entries for model in MODELS.values()),
    BY_MODEL,
    EVAPOTRANSPIRATION,
    DAILY_ET,
    AFTER_DAILY_ET,
    CHECKS,
    GATES,
)
WIRING: Wiring = joined(_PARTS)
LAYERS: dict[str, Layer] = {name: entry for name, entry in WIRING.items() if isinstance(entry, Layer)}

check_wiring(WIRING, {"scene": (), "weather": (), **{name: d.choices for name, d in DECLARATIONS.items()}})
