"""Studies of a mechanism's accuracy: linkages, the choice of tolerances, and Monte Carlo."""

from camcore.studies.allocation import Allocated
from camcore.studies.design_allocation import allocate
from camcore.studies.linkage import Linkage
from camcore.studies.sampling import MonteCarlo, monte_carlo

__all__ = ["Allocated", "Linkage", "MonteCarlo", "allocate", "monte_carlo"]
