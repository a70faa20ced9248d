"""Problem documents as the portal holds them: perhaps unfinished, labelled and compared."""
