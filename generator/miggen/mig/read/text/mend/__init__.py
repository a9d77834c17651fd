"""Mends what conversion to text did to a guide, from evidence, and logs every repair."""
