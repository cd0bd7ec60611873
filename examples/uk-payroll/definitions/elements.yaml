# Elements run in order of priority, and each sees the balances that the earlier ones have fed.
# Those marked run_again are worked out afresh when a supplementary run pays more in the same period.
elements:
  Salary:
    classification: Earnings
    priority: 1000
    inputs:
      Annual Salary: { unit: money, min: 0 }
    proration: calendar days
    formula: SALARY
    formula_by_status:
      Unpaid Leave: SALARY_ON_UNPAID_LEAVE
    results:
      notice: { rule: information }

  Hourly Pay:
    description: An entry for each line of a timesheet
    classification: Earnings
    priority: 1100
    recurring: false
    multiple_entries: true
    standard: hours times rate
    inputs:
      Hours: { unit: hours, min: 0, max: 744 }
      Rate: { unit: money, min: 0 }

  Bonus:
    classification: Earnings
    priority: 1200
    recurring: false
    multiple_entries: true
    standard: flat amount

  Pension:
    description: Taken before tax, but not before National Insurance
    classification: Pre-tax Deductions
    priority: 2000
    inputs:
      Percentage: { unit: number, min: 0, max: 100, default: 5 }
    run_again: true
    formula: PENSION
    results:
      employee_share: { rule: direct }
      employer_share: { rule: indirect, element: Employer Pension }

  PAYE:
    classification: Statutory Deductions
    priority: 3000
    inputs:
      Tax Code: { unit: character, validation: CHECK_TAX_CODE }
      Week1 Month1:
        description: Y if each period is taxed on its own
        unit: character
        default: N
        validation: CHECK_YES_OR_NO
    run_again: true
    formula: PAYE
    results:
      tax: { rule: direct }
      capped: { rule: warning }

  National Insurance:
    classification: Statutory Deductions
    priority: 3100
    inputs:
      Category: { unit: character, default: A, validation: CHECK_NI_CATEGORY }
      At LEL: { unit: money, description: "Worked out: earnings up to the lower limit, if they reach it" }
      LEL to PT: { unit: money, description: "Worked out: earnings from there to the primary threshold" }
      PT to UEL: { unit: money, description: "Worked out: earnings from there to the upper limit" }
    run_again: true
    formula: NATIONAL_INSURANCE
    results:
      employee_ni: { rule: direct }
      employer_ni: { rule: indirect, element: Employer NI }
      at_lel: { rule: direct, input: At LEL }
      lel_to_pt: { rule: direct, input: LEL to PT }
      pt_to_uel: { rule: direct, input: PT to UEL }
      no_thresholds: { rule: fatal }

  Union Fees:
    classification: Voluntary Deductions
    priority: 4000
    standard: flat amount
    skip: UNION_FEES_SKIP

  Loan:
    description: Stops when it is repaid
    classification: Voluntary Deductions
    priority: 4100
    inputs:
      Amount: { unit: money, min: 0, description: What is still owed }
      Rate: { unit: money, min: 0, description: What is repaid in each period }
    formula: LOAN
    results:
      repayment: { rule: direct }
      still_owed: { rule: update, input: Amount }
      is_repaid: { rule: stop }

  Employer Pension:
    classification: Employer Charges
    priority: 5000
    recurring: false

  Employer NI:
    classification: Employer Charges
    priority: 5100
    recurring: false

  Net Pay Check:
    description: Runs for everybody, with no entry
    classification: Information
    priority: 9000
    standard_link: true
    run_again: true
    formula: NET_PAY_CHECK
    results:
      refusal: { rule: fatal }
      untaxed: { rule: warning }
