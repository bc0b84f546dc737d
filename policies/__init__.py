"""What is insured: policyholders, policies, units, acreage reports, county terms and staff."""

import sys

from . import renamed

sys.meta_path.insert(0, renamed.Finder())
