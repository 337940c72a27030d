"""What the repo RFQ pages show, worked out without Qt."""
