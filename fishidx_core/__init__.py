"""The methods, readers and records behind the fishidx dashboard."""

from fishidx_core.errors import InputError

__version__ = "0.3.0"
__all__ = ["InputError", "__version__"]
