"""Decouple stabilizer codes that are not CSS, and compile the map to Clifford gates."""
