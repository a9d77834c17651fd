"""EDIFACT syntax, envelope, values and findings: the runtime under the generated modules."""
