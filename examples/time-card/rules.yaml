version: 1

rule_parameters:
  WEEKLY_LIMIT: 35
  DAILY_LIMIT: 10
