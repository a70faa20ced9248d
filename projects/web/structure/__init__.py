"""Drawing a block diagram, and the page on which one is built."""
