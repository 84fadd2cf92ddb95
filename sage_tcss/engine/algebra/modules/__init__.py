"""Modules over the Laurent ring: cokernels, resolutions, free bases and periods."""
