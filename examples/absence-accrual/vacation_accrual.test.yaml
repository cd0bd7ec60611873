version: 1
data: data.yaml

cases:
  - name: joins the plan on 11 April
    expect:
      accrual: 1.2 # 27 days × 0.8 FTE ÷ 12 months × 20/30 of April
      ceiling: 32.4 # 27 × 0.8 × 1.5

  - name: a whole month at full time
    given:
      inputs: { IV_PLANENROLLMENTSTARTDATE: 2020-01-01 }
      items: { PER_ASG_FTE_VALUE: 1 }
    expect: { accrual: 2.25, ceiling: 40.5 }

  - name: a day short of five years stays in the first band
    given:
      items: { PER_ASG_REL_ORIGINAL_DATE_OF_HIRE: 2021-05-01 }
    expect: { accrual: 1.07 } # 24 × 0.8 ÷ 12 × 20/30 = 1.0666…

  - name: five years to the day is in the second band
    given:
      items: { PER_ASG_REL_ORIGINAL_DATE_OF_HIRE: 2021-04-30 }
    expect: { accrual: 1.2 }

  - name: left the plan before the period
    given:
      inputs: { IV_PLANENROLLMENTSTARTDATE: 2020-01-01, IV_PLANENROLLMENTENDDATE: 2026-02-28 }
    expect: { accrual: 0 }

  - name: with no hire date there is no band
    given:
      items: { PER_ASG_REL_ORIGINAL_DATE_OF_HIRE: null }
    error: NO_DATA_FOUND
