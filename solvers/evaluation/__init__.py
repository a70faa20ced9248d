"""From a design to its figures, checked exactly against the requirements."""
