from ..basic.traits import Trait

FRESH = Trait("fresh", "For the fresh market", "type", named_by=r"\bfresh")
PROCESSING = Trait(
    "processing",
    "For processing",
    "type",
    named_by=r"\bproc|kraut",
    unless=r"\b(non|not|not for) proc",
)
