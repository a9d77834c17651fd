"""Whether the figures of an invoice or a payment advice add up."""
