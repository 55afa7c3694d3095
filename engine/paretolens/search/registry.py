"""The methods that can be named. The command line and the page build their choices from this.

To offer a method, add it to `_OFFERED`.
"""

from paretolens.errors import ParetolensError, suggestion
from paretolens.search.auto.method import Auto
from paretolens.search.eds.directed import DirectedSearch
from paretolens.search.eds.method import EDS
from paretolens.search.equispaced.method import Equispaced
from paretolens.search.foreign import adopted
from paretolens.search.given import Given, Repeat, Retry
from paretolens.search.nsga2 import NSGA2, LargeNSGA2
from paretolens.search.protocol import Method
from paretolens.search.psp.method import PSP
from paretolens.search.zigzag.method import ZigZag

_OFFERED: list[type[Method]] = [Auto, NSGA2, EDS, PSP, Equispaced, ZigZag, LargeNSGA2]
# These have designs among their options, so a name alone cannot start them.
_NEED_DESIGNS: list[type[Method]] = [DirectedSearch, Given, Repeat, Retry]
METHODS = {method.name: method for method in _OFFERED}
BY_NAME = METHODS | {method.name: method for method in _NEED_DESIGNS}


def resolve(method: str | Method) -> Method:
    """Return the options for a method's name, or the options that were given."""
    if isinstance(method, Method):
        return method
    if hasattr(method, "start") and not isinstance(method, type):
        return adopted(method)
    name = str(method).strip().lower()
    if name not in METHODS:
        raise ParetolensError(f"There is no method {method!r}{suggestion(method, METHODS)}")
    return METHODS[name]()
