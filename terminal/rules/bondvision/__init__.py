"""The checks of RFQ, click-to-trade and allocation, and how quotes are compared."""
