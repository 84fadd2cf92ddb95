"""Clifford automata, and circuits of CNOT gates."""
