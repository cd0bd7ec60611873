version: 1
data: data.yaml

cases:
  - name: a split shift and a long day pass the limit of 8 hours
    expect:
      OUT_REGULAR: [5, 3, 7.25, 8]
      OUT_OVERTIME: { 2: 1.5, 4: 2 }

  - name: a higher limit leaves no overtime
    given:
      rule_parameters: { DAILY_LIMIT: 10 }
    expect:
      OUT_REGULAR: [5, 4.5, 7.25, 10]
      OUT_OVERTIME: []

  - name: an entry with no start time
    given:
      inputs: { MEASURE: [8], STARTTIME: [] }
    error: NO_DATA_FOUND
