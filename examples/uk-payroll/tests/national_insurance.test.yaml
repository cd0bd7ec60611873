# The figures were worked out from HMRC's exact percentage method, apart from the formula.
version: 1
given: { date: 2023-06-30, NI_PAID_ASG_PTD: 0, EMPLOYER_NI_PAID_ASG_PTD: 0 }

cases:
  - table: national_insurance.csv

  - name: the main rate falls to 10% on 6 January 2024
    given:
      { date: 2024-01-06, category: A, PAY_PERIODS_PER_YEAR: 12, NIABLE_PAY_ASG_RUN: 2048, NIABLE_PAY_ASG_PTD: 2048 }
    expect: { employee_ni: 100, employer_ni: 178.02 } # 10% of 1,000, and 13.8% of 1,290

  - name: a supplementary run takes only what the period's pay now adds
    given:
      category: A
      PAY_PERIODS_PER_YEAR: 12
      NIABLE_PAY_ASG_RUN: 1500
      NIABLE_PAY_ASG_PTD: 4500
      NI_PAID_ASG_PTD: 234.24
      EMPLOYER_NI_PAID_ASG_PTD: 309.40
    # 12% of 1,189 and 2% of 311; 13.8% of 3,431 and of 311, less what was paid
    expect: { employee_ni: 148.90, employer_ni: 207, at_lel: 0, lel_to_pt: 0, pt_to_uel: 1189 }

  - name: there are no thresholds for half months
    given: { category: A, PAY_PERIODS_PER_YEAR: 24 }
    expect: { no_thresholds: The table NI Thresholds has none for 24 periods a year }
