"""The wording of AHB conditions, compiled into predicates and fitted to a MIG."""
