"""The whole problem as one mixed-integer programme, for CBC to prove."""
