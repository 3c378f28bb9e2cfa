"""Still pictures: marks become ink, ink is laid out on pages, and a back end draws the pages."""
