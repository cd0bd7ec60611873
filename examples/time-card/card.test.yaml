version: 1
data: rules.yaml

cases:
  - name: the night shift passes 35 hours
    formula: xx_weekly_overtime.ff
    simulate: { input: card.csv }
    expect:
      - { measure: 5, OUT_REGULAR: 5, OUT_OVERTIME: null }
      - { measure: 6.5, OUT_REGULAR: 6.5, OUT_OVERTIME: null }
      - { measure: 10, OUT_REGULAR: 10, OUT_OVERTIME: null }
      - { measure: 8, OUT_REGULAR: null, OUT_OVERTIME: null } # vacation is not work
      - { measure: 9.75, OUT_REGULAR: 9.75, OUT_OVERTIME: null }
      - { measure: 8, OUT_REGULAR: 3.75, OUT_OVERTIME: 4.25 } # 31.25 hours came before it

  - name: Monday's two shifts make a long day
    formula: xx_long_day.ff
    simulate: { input: card.csv }
    expect:
      - { line: 2, OUT_MSG: null }
      - { line: 3, OUT_MSG: null }
      - { record: END_DAY, date: 2026-03-02, OUT_MSG: 11.5 hours is over 10 }
      - { line: 4, OUT_MSG: null } # exactly 10
      - { line: 5, OUT_MSG: null }
      - { line: 6, OUT_MSG: null }
      - { line: 7, OUT_MSG: null }
