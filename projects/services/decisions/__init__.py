"""What follows a run: kept designs, analyses, comparisons, reports and downloads."""
