"""From a theorem to concrete instances of it: functions, histories, and numbers that meet its equations."""
