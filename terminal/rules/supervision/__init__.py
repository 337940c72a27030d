"""The checks behind cancellations, market controls and the operator's acts."""
