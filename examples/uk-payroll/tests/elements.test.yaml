version: 1
given: { date: 2023-06-30 }

cases:
  - name: a month's salary is rounded to the nearest penny
    formula: salary
    assignment: 101
    given: { annual_salary: 68000 }
    expect: { salary: 5666.67 }

  - name: unpaid leave pays no salary
    formula: salary_on_unpaid_leave
    expect: { salary: 0 }

  - name: half a penny of hourly pay goes up
    formula: hourly_pay
    given: { hours: 7.5, rate: 11.45 }
    expect: { pay_value: 85.88 } # 85.875

  - name: a bonus is paid as entered
    formula: bonus
    given: { amount: 1500 }
    expect: { pay_value: 1500 }

  - name: both pension shares are rounded
    formula: pension
    given: { percentage: 5, GROSS_PAY_ASG_RUN: 2000.50 }
    expect: { employee_share: 100.03, employer_share: 60.02 } # 100.025 and 60.015

  - name: a union fee is taken as entered
    formula: union_fees
    given: { amount: 14 }
    expect: { pay_value: 14 }

  - name: a fee that reaches the yearly limit is taken
    formula: union_fees_skip
    given: { amount: 14, UNION_FEES_PAID_ASG_YTD: 136, NET_PAY_ASG_RUN: 900 }
    expect: { skip_flag: N }

  - name: a fee that would pass it is skipped
    formula: union_fees_skip
    given: { amount: 14, UNION_FEES_PAID_ASG_YTD: 136.01, NET_PAY_ASG_RUN: 900 }
    expect: { skip_flag: Y }

  - name: a loan is repaid at its rate
    formula: loan
    given: { amount: 250, rate: 100, NET_PAY_ASG_RUN: 900 }
    expect: { repayment: 100, still_owed: 150, is_repaid: null }

  - name: its last repayment is what is left
    formula: loan
    given: { amount: 50, rate: 100, NET_PAY_ASG_RUN: 900 }
    expect: { repayment: 50, still_owed: 0, is_repaid: Y }

  - name: pay with no PAYE entry gets a warning
    formula: net_pay_check
    given: { NET_PAY_ASG_RUN: 900, TAXABLE_PAY_ASG_RUN: 900, PAYE_COUNT: 0 }
    expect: { untaxed: "There is pay but no PAYE entry, so no tax was taken" }

  - name: net pay may be nothing
    formula: net_pay_check
    given: { NET_PAY_ASG_RUN: 0, TAXABLE_PAY_ASG_RUN: 0 }
    expect: { refusal: null }

  - name: net pay may not be negative
    formula: net_pay_check
    given: { NET_PAY_ASG_RUN: -12.5, TAXABLE_PAY_ASG_RUN: 0 }
    expect: { refusal: "The deductions are more than the pay, by 12.5" }
