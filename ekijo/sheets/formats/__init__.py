"""Drawing a sheet as PDF pages, or as an Excel workbook."""
