"""RFQ and click-to-trade, for end users and dealers."""

from ui.kit.feature import Feature

FEATURE = Feature()
