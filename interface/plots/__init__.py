"""Pictures in one colour-blind-safe style. Each function returns its figure, and can draw on axes of your own."""

import lazy_loader

# The stub beside this file lists the names. Each is imported when it is first used, with the studies that it draws.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
