"""Parts lists in CSV, TSV and XLSX. `reading.read_parts_list` ties the steps together."""
