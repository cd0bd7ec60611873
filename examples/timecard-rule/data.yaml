# A split shift on Monday, a short Tuesday and a long Wednesday.
version: 1

inputs:
  MEASURE: [5, 4.5, 7.25, 10]
  STARTTIME:
    - 2026-03-02 07:00
    - 2026-03-02 13:00
    - 2026-03-03 08:00
    - 2026-03-04 08:00

contexts:
  HWM_FFS_ID: 1
  HWM_RULE_ID: 3001

rule_parameters:
  DAILY_LIMIT: 8
