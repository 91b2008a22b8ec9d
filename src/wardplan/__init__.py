"""How many staff and beds a hospital needs, and when. A formula proposes, a simulation confirms.

The public names are those in `__init__.pyi`. Each is imported on first use, which keeps the command line
quick to start.
"""

import lazy_loader

__version__ = "0.2.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
