"""Reading and writing files: JSON, spreadsheets and the LP model."""
