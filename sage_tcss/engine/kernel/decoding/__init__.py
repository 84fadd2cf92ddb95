"""The inner loops of the default decoder: belief propagation, elimination and their ensemble."""
