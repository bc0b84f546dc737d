"""The book of business: policyholders, policies, units and their acreage."""
