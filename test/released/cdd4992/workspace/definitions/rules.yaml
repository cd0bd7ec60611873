# A formula file needs no entry here unless it has dates.
formulas:
  BONUS:
    versions:
      - { file: formulas/bonus_2025.ff, from: 2025-01-01, to: 2025-12-31 }
      - { file: formulas/bonus.ff, from: 2026-01-01 }

globals:
  BONUS_PERCENT:
    description: The yearly bonus, in percent of salary
    type: number
    versions:
      - { value: 5, from: 2025-01-01, to: 2025-12-31 }
      - { value: 7.5, from: 2026-01-01 }

lookups:
  REGION:
    N: North
    S: South

tables:
  Long Service:
    description: An award for each band of completed years
    match: range
    columns:
      Award: { type: number }
    file: tables/long_service.csv

functions:
  YEARS_OF_SERVICE:
    description: Completed years since the hire date
    returns: number
    contexts: [ASSIGNMENT_ID, EFFECTIVE_DATE]
