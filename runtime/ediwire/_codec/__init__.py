"""One message between its text and its object, with a finding for whatever does not fit."""
