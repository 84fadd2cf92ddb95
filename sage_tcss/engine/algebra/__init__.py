"""Algebra over the Laurent ring. Nothing here knows of qubits."""
