"""Reports: made from the journal, and written as PDF, a workbook or CSV."""
