"""The map from a code to toric codes and product states."""
