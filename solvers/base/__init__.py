"""What every layer needs: arrays, exact decimals, the clock, faults and stated limits."""
