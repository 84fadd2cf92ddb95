"""Find the periods and the order of bare check matrices."""
