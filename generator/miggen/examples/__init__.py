"""Finds a small, valid example message for each use case of a handbook.

The search works on trials, which are messages under construction. `repair` builds a first trial and
mends the faults that the runtime's check finds in it. Where that is not enough, `alternatives`
offers other trials. `search` leads through these steps.
"""
