"""Plan curves, share their frames among workers, and keep the counts."""

from ldpc_rig.campaign.campaign import Campaign
from ldpc_rig.campaign.plan import PlannedSeries, plan_series
from ldpc_rig.campaign.stop import StopRule

__all__ = ["Campaign", "PlannedSeries", "StopRule", "plan_series"]
