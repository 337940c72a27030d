"""The checks of repo RFQ, axes, registration and cancellation."""
