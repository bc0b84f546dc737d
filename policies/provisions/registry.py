"""The crops that Windrow covers. A new crop is one package and one line here."""

from .basic.crop import Crop
from .cabbage import CABBAGE
from .canola import CANOLA
from .els_cotton import ELS_COTTON
from .forage import FORAGE
from .sweet_corn import SWEET_CORN

CROPS: dict[str, Crop] = {
    crop.key: crop for crop in (CABBAGE, SWEET_CORN, CANOLA, FORAGE, ELS_COTTON)
}
