"""The kinds of preference that a study can hold."""

from paretolens.preference.limit import HardLimit
from paretolens.preference.meaning import Preference
from paretolens.preference.pick import Pick
from paretolens.preference.reference import ReferencePoint
from paretolens.preference.trade import TradeOff
from paretolens.preference.walk import Walk

_OFFERED: list[type[Preference]] = [ReferencePoint, Pick, TradeOff, Walk, HardLimit]
# KINDS[kind](**fields) rebuilds a stored preference.
KINDS = {preference.kind: preference for preference in _OFFERED}
