"""Enumerate, analyse, select, size, solve and draw planar linkages.

The names in `__init__.pyi` are the public interface; the modules under this package are private.
Each name loads on first use, so that importing `catalog` costs nothing.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

del lazy_loader
