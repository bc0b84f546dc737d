"""From records to a report: the case, its checks, and who may decide it."""
