"""Our own scenario workbook, format 1."""
