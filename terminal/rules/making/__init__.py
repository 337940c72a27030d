"""Market-making commitments (EBM 4.11, AM 4.9, IT 21–22)."""
