"""A result becomes one neutral document, which `render` shows as text, HTML or a workbook."""
