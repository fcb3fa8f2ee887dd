"""Reports from results, in HTML and as a workbook. Nothing here needs a browser."""
