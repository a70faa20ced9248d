"""The grid of the Inputs tab: its columns, what was typed into it, and saving that."""
