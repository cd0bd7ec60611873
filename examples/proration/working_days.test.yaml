version: 1
given:
  functions:
    XX_IS_HOLIDAY:
      - { args: [2026-05-04], returns: Y }
      - { returns: N }

cases:
  - name: a weekend and a holiday are not working days
    given: { first_day: 2026-05-02, final_day: 2026-05-05 }
    expect: { working_days: 1 }

  - name: an end before the start
    given: { first_day: 2026-05-06, final_day: 2026-05-05 }
    expect: { working_days: 0 }
