"""How a queued run reaches a worker, and reaches one final state whatever fails."""
