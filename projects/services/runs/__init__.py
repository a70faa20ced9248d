"""Starting, cancelling and finding runs and sweeps."""
