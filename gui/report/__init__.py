"""The PDF report and the workbook of results."""
