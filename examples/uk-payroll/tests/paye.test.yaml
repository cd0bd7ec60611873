# The figures were worked out from HMRC's method, apart from the formula. Some rows are there because a different
# rounding would move them by a penny.
version: 1
given: { date: 2023-06-30, TAX_PAID_ASG_PTD: 0 }

cases:
  - table: paye.csv

  - name: the cap says what it left untaken
    given: { tax_code: K2000, week1_month1: Y, PAY_PERIODS_PER_YEAR: 12, TAXABLE_PAY_ASG_PTD: 300 }
    expect:
      tax: 150
      capped: Tax is held to half of the pay, which leaves 243.4 untaken # 20% of 300 + 1,667.43, cut to pounds

  - name: a supplementary run on a month 1 basis taxes the month so far
    given:
      {
        tax_code: 1257L,
        week1_month1: Y,
        PAY_PERIODS_PER_YEAR: 12,
        TAXABLE_PAY_ASG_PTD: 3500,
        TAX_PAID_ASG_PTD: 390.20,
      }
    expect: { tax: 100 } # 20% of 2,451, less what was paid

  - name: a year that has no rates
    given: { date: 2030-06-30, tax_code: BR, week1_month1: Y, PAY_PERIODS_PER_YEAR: 12, TAXABLE_PAY_ASG_PTD: 300 }
    error: NO_DATA_FOUND
