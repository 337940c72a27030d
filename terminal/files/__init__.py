"""Tables in and out: one reader and one writer, for CSV, workbooks and the clipboard."""
