# The figures were worked out from HMRC's exact percentage method, apart from the formula.
version: 1
given: { date: 2023-06-30 }

cases:
  - table: national_insurance.csv

  - name: the main rate falls to 10% on 6 January 2024
    given: { date: 2024-01-06, category: A, PAY_PERIODS_PER_YEAR: 12, NIABLE_PAY_ASG_RUN: 2048 }
    expect: { employee_ni: 100, employer_ni: 178.02 } # 10% of 1,000, and 13.8% of 1,290
