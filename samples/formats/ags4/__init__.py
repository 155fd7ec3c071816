"""AGS4, the exchange format of geotechnical databases: read leniently, written strictly."""

from samples.formats.ags4.reader import AgsFile, AgsResult, read_ags
from samples.formats.ags4.tables import is_ags

__all__ = ["AgsFile", "AgsResult", "is_ags", "read_ags"]
