from . import geometry as geometry
from . import propagators as propagators
from . import solve as solve

version: str
infinitesimal: float

def uses_avx2() -> bool: ...
def default_threads() -> int: ...
