balances:
  Gross Pay:
    dimensions: [ASG_RUN, ASG_YTD, PER_YTD]
    add: [{ classification: Earnings }]

  Taxable Pay:
    dimensions: [ASG_RUN, ASG_PTD, ASG_YTD]
    add: [{ classification: Earnings }]
    subtract: [{ classification: Pre-tax Deductions }]

  NIable Pay:
    dimensions: [ASG_RUN, ASG_PTD, ASG_YTD]
    add: [{ classification: Earnings }]

  Tax Paid:
    dimensions: [ASG_RUN, ASG_PTD, ASG_YTD]
    add: [{ element: PAYE }]

  NI Paid:
    dimensions: [ASG_RUN, ASG_PTD, ASG_YTD]
    add: [{ element: National Insurance }]

  Employer NI Paid:
    dimensions: [ASG_PTD]
    add: [{ element: Employer NI }]

  Pension Paid:
    dimensions: [ASG_RUN, ASG_YTD]
    add: [{ element: Pension }]

  Union Fees Paid:
    dimensions: [ASG_RUN, ASG_YTD]
    add: [{ element: Union Fees }]

  Net Pay:
    dimensions: [ASG_RUN, ASG_YTD]
    add: [{ classification: Earnings }]
    subtract:
      - classification: Pre-tax Deductions
      - classification: Statutory Deductions
      - classification: Voluntary Deductions
