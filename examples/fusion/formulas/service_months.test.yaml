version: 1
given:
  items: { PER_ASG_REL_ORIGINAL_DATE_OF_HIRE: 2025-03-10 }

cases:
  - name: a day short of a year
    given: { as_of: 2026-03-09 }
    expect: { months: 11 }

  - name: a year to the day
    given: { as_of: 2026-03-10 }
    expect: { months: 12 }

  - name: before the hire date
    given: { as_of: 2025-01-01 }
    expect: { months: 0 }
