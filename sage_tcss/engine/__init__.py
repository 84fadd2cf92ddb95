"""The algorithms, on plain data types. This package is private: see ``doc/developers.rst``."""
