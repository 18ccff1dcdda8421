"""The ways of proving, and the schedule on which they are tried."""
