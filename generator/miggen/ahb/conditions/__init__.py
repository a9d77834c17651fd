"""The wording of AHB conditions, compiled into the predicates that a model stores."""
