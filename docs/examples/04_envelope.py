"""
How much can a dredge lift?
===========================

Above the upper edge of the envelope, the feed stalls the pump. Each check shades the part that does not pass it.
"""

import riserflow

envelope = riserflow.envelope(riserflow.load_case("gravel-dredge"))

riserflow.plots.save(riserflow.plots.envelope(envelope), "envelope.png")
