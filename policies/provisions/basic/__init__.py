"""The Basic Provisions (BP): what holds for every crop unless its own provisions differ."""
