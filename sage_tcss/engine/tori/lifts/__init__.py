"""From checks on a torus to a topological code on the plane."""
