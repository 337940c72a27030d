"""Cancellations, market controls, the operator's acts, notices and messages."""

from terminal.protocol.supervision import stoppages, traffic

AnyRecord = stoppages.Stoppage | stoppages.Thresholds | traffic.ThrottleRate | traffic.OrderRatio
