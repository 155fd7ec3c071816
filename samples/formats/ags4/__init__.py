"""AGS4, the exchange format of geotechnical databases: read leniently, written strictly."""
