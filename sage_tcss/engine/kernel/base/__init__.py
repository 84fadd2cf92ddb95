"""What every compiled module uses: terms, arrays, threads and Ctrl-C."""
