"""What is insured: policyholders, policies, units, acreage reports, county terms and staff."""
