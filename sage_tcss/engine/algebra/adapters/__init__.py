"""The only modules that call Singular and PARI."""
