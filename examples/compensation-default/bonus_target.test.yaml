version: 1
data: data.yaml

cases:
  - name: a promotion counts from the quarter in which it was made
    expect:
      L_DEFAULT_VALUE: 5923.75 # half a year of 8% of 52,000, and half of 12.5% of 61,500
      L_DATA_TYPE: NUMBER

  - name: the same grade all year
    given: { CMP_IV_ASSIGNMENT_ID: 1077 }
    expect: { L_DEFAULT_VALUE: 3760 } # 8% of 47,000

  - name: a country that the table lacks
    given: { PER_ASG_LOCATION_COUNTRY: FR }
    error: NO_DATA_FOUND
