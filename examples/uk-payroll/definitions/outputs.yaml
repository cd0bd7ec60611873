# After a run, try:
#   fastformula report Payslip --run runs/2023-04
#   fastformula export --run runs/2023-04 --output runs/2023-04.txt
assignment_sets:
  Editors and Designers:
    criteria:
      - { item: ASG_JOB, operator: like, value: "%Editor" }
      - { join: or, item: ASG_JOB, value: Designer }

reports:
  # A line with a question mark in a field is left out when that item is empty or zero.
  Payslip:
    layout: |
      Harbour Books                     Payslip for {PAY_PROC_PERIOD_NAME}
      {PER_FULL_NAME:33} Paid on {PAY_PROC_PERIOD_DATE_PAID:DD Mon YYYY}
      {ASG_JOB:33} Tax code {PAYE_TAX_CODE}, NI category {NATIONAL_INSURANCE_CATEGORY}

                                       This period     This year
      Salary                         {SALARY_PAY_VALUE?:9,999,990.00}
      Hourly pay {HOURLY_PAY_HOURS:9990.00} hours      {HOURLY_PAY_PAY_VALUE?:9,999,990.00}
      Bonus                          {BONUS_PAY_VALUE?:9,999,990.00}
      Gross pay                      {GROSS_PAY_ASG_RUN:9,999,990.00} {GROSS_PAY_ASG_YTD:9,999,990.00}
      Pension                        {PENSION_PAID_ASG_RUN:9,999,990.00} {PENSION_PAID_ASG_YTD?:9,999,990.00}
      Income tax                     {TAX_PAID_ASG_RUN:9,999,990.00} {TAX_PAID_ASG_YTD:9,999,990.00}
      National Insurance             {NI_PAID_ASG_RUN:9,999,990.00} {NI_PAID_ASG_YTD:9,999,990.00}
      Union fees                     {UNION_FEES_PAID_ASG_RUN:9,999,990.00} {UNION_FEES_PAID_ASG_YTD?:9,999,990.00}
      Loan                           {LOAN_PAY_VALUE?:9,999,990.00}
      Net pay                        {NET_PAY_ASG_RUN:9,999,990.00} {NET_PAY_ASG_YTD:9,999,990.00}
      ----------------------------------------------------------

payment_files:
  # In the manner of a Bacs file, but not one that a bank accepts. Ask yours for its layout.
  Bank Transfers:
    balance: Net Pay
    width: 66
    header:
      formula: BANK_HEADER
      fields:
        - { text: HDR }
        - { name: processing_day, width: 8 }
        - { text: HARBOUR BOOKS, width: 18 }
        - { name: reference, width: 18, cut: true }
    payment:
      formula: BANK_PAYMENT
      fields:
        - { text: PAY }
        - { name: sort_code, width: 6 }
        - { name: account_number, width: 8 }
        - { text: "99" }
        - { name: amount, width: 11, decimals: 2 }
        - { name: account_name, width: 18, cut: true }
        - { name: reference, width: 18, cut: true }
    trailer:
      formula: BANK_TRAILER
      fields:
        - { text: END }
        - { name: count, width: 7 }
        - { name: total, width: 13, decimals: 2 }

flexfields:
  people:
    Sort Code: { description: The branch of the person's bank }
    Account Number: { description: The account that the person is paid into }
