"""The chain that assesses the NL snow crab fishery."""
